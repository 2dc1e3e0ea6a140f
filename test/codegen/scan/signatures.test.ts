import { expect, test } from 'vitest';
import { STRICTEST, subscriber, TestProject, tsconfig } from '../support/project.js';

test('the output compiles for any `this` or second parameter, and warns of one that is no event', () => {
  const project = new TestProject({
    'tsconfig.json': tsconfig(STRICTEST),
    'src/kind.ts': 'export enum Kind { Small }',
    'src/shop.ts': subscriber(
      [
        "@Receive('a') text(_p: number, _kind: string) {}",
        "@Receive('a') kind(_p: number, _kind?: Kind) {}",
        "@Respond('b') other(_p: number, _user: { name: string }) {}",
        "@Receive('a') fallback(_p: number, _count = 1) {}",
        "@Receive('a') part(_p: number, _event: { tag: string }) {}",
        "@Receive('a') whole(_p: number, _event: BusEvent<number>) {}",
        "@Receive('a') anything(_p: number, _event: unknown) {}",
        "@Receive('a') narrow(this: Shop & { ready: true }, _p: number) {}",
        "@Respond('c') private foreign(this: Date) { return Apollo; }",
        'used = this.foreign;',
      ].join('\n'),
      "import type { BusEvent } from 'apollo-rxbus'; import type { Kind } from './kind.js';",
    ),
    'src/main.ts': `import { Apollo } from 'apollo-rxbus';
      // @ts-expect-error The payload keeps its type.
      Apollo.get().send('a', 'text');`,
  });
  expect(project.problems().map((line) => line!.split(' gets the BusEvent')[0])).toEqual([
    'src/shop.ts:3:32 - warning not-an-event: text',
    'src/shop.ts:4:32 - warning not-an-event: kind',
    'src/shop.ts:5:33 - warning not-an-event: other',
    'src/shop.ts:6:36 - warning not-an-event: fallback',
  ]);
  expect(project.compile('typescript-7')).toBe('');
});

test('judges a second parameter that may be anything by its name', () => {
  const parameters = [
    'b',
    'b: any',
    'options: { x?: 1 }',
    '{ user }',
    'event',
    'e: any',
    '{ tag }',
  ];
  const methods = parameters.map((second, at) => `@Receive('a') m${at}(a: number, ${second}) {}`);
  const project = new TestProject({ 'src/shop.ts': subscriber(methods.join('\n')) });
  expect(project.problems().map((line) => /not-an-event: (\w+)/.exec(line!)![1])).toEqual([
    'm0',
    'm1',
    'm2',
    'm3',
  ]);
});

test('never advises exporting a subscriber from a test file, and warns of one that is', () => {
  const project = new TestProject({
    'src/a.spec.ts': subscriber("@Receive('a') on() {}").replace('export class', 'class'),
    'src/b.e2e-spec.ts': subscriber("@Receive('a') on() {}"),
  });
  expect(project.problems()).toEqual([
    expect.stringMatching(/a\.spec.* error unreachable-class: .*move it to a file without tests/),
    expect.stringMatching(/e2e-spec.* warning subscriber-in-test: .*would run again/),
  ]);
});
