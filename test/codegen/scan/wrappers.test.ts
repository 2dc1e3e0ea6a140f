import { describe, expect, test } from 'vitest';
import { CALLS, IMPORT, main, subscriber, TestProject } from '../support/project.js';

// Nest itself is used in test/system/bundlers/setups.test.ts.
const NEST = {
  'node_modules/@nestjs/common/package.json': { name: '@nestjs/common' },
  'node_modules/@nestjs/common/index.d.ts': `export declare function applyDecorators(...all: unknown[]): any;
    export declare function SetMetadata(key: string, value: unknown): any;`,
};
const NEST_IMPORT = "import { applyDecorators, SetMetadata } from '@nestjs/common';";

const projectWith = (wrappers: string, decorator: string) =>
  new TestProject({
    ...NEST,
    'src/on.ts': `${IMPORT} ${NEST_IMPORT} ${wrappers}`,
    'src/shop.ts': subscriber(
      `${decorator} on() {}`,
      `${NEST_IMPORT} import { On } from './on.js';`,
    ),
  });

describe('a simple wrapper is followed', () => {
  test.each([
    ['export const On = (tag: string) => Receive(tag);', "@On('a')", { tags: ['a'] }],
    [
      'export function On(name: string): MethodDecorator { const tag = `user.${name}`; return Receive(tag); }',
      "@On('a')",
      { tags: ['user.a'] },
    ],
    [
      "export const On = (tag = 'a', more?: object) => Receive({ tag, priority: 1, ...more });",
      '@On()',
      { tags: ['a'], priority: 1 },
    ],
    [
      'export const On = (tag: string, more?: object) => Receive({ tag, priority: 1, ...more });',
      "@On('a', { priority: 2 })",
      { tags: ['a'], priority: 2 },
    ],
    [
      'export const On = (tag: string, more?: object) => Receive(tag, { durable: `on.${tag}`, ...more });',
      "@On('a', { isolated: false })",
      { tags: ['a'], durable: 'on.a', isolated: false },
    ],
    [
      'export const On = (tag: string, options?: object) => Receive(tag, options);',
      "@On('a')",
      { tags: ['a'] },
    ],
    [
      'export const On = (...all: Parameters<typeof Receive>) => Receive(...all);',
      "@On('a', 'sticky')",
      { tags: ['a'], type: 'sticky' },
    ],
    [
      `type Made = ReturnType<typeof Receive>; const inner = (tag: string) => Receive(tag + '.b');
       export class On { static user(tag: string): Made { return inner('user.' + tag); } }`,
      "@On.user('a')",
      { tags: ['user.a.b'] },
    ],
    [
      "const make = (tag: string) => Receive(tag); export const On = make('a');",
      '@On',
      { tags: ['a'] },
    ],
  ])('%s', (wrappers, decorator, options) => {
    const project = projectWith(wrappers, decorator);
    expect(project.problems()).toEqual([]);
    expect(project.handlers().map((each) => [each.options, each.wrapped])).toEqual([
      [options, false],
    ]);
  });

  test.each([
    ["@applyDecorators(On('a'), Receive('b'))", ['a', 'b'], false],
    ["@applyDecorators(SetMetadata('k', 1), On('a'))", ['a'], true],
  ])('%s', (decorator, tags, isCombined) => {
    const wrapper = 'export const On = (tag: string) => applyDecorators(Receive(tag));';
    expect(projectWith(wrapper, decorator).handlers()).toMatchObject(
      tags.map((tag) => ({ options: { tags: [tag] }, isCombined, wrapped: isCombined })),
    );
  });

  test('with other values at each use, to a class as well, and for a responder', () => {
    const project = new TestProject({
      ...CALLS,
      'src/on.ts': `${IMPORT} export class Saved {}
        export const On = (tag: string) => Receive(tag);
        export const OnSaved = () => Receive(Saved);
        export const Answer = (name: string) => Respond('ask.' + name);`,
      'src/shop.ts': subscriber(
        `@On('a') a() { calls.push('a'); } @On('b') b() { calls.push('b'); }
         @OnSaved() saved() { calls.push('saved'); } @Answer('size') size() { return 3; }`,
        "import { Answer, On, OnSaved } from './on.js'; import { calls } from './calls.js';",
      ),
      'src/main.ts': main(
        "import { Shop } from './shop.js'; import { Saved } from './on.js';",
        `bus.bind(new Shop()); bus.send('b'); bus.send('a'); bus.post(new Saved());
         calls.push(await bus.request('ask.size'));`,
      ),
    });
    project.generate();
    expect(project.run()).toEqual(['b', 'a', 'saved', 3]);
  });

  test('again after it is edited', () => {
    const project = projectWith('export function On(): any { return Receive("a"); }', '@On()');
    const generator = project.generator();
    generator.generate();
    project.write({ 'src/on.ts': project.read('src/on.ts').replace('"a"', '"b"') });
    generator.update(['src/on.ts']);
    generator.generate();
    expect(project.read()).toContain("tag: 'b'");
  });
});

describe('any other wrapper is reported at its use', () => {
  test.each([
    ['export const On = (tag: string) => (...all: any) => Receive(tag)(...all);', "@On('a')"],
    ["export function On(...all: any): void { Receive('a')(...all); }", '@On'],
    ['export function On(tag: string) { console.log(tag); return Receive(tag); }', "@On('a')"],
    [
      'export function On(tag: string) { const id = String(tag); return Receive(tag); }',
      "@On('a')",
    ],
    ['export const On = (tag: string) => (tag ? Receive(tag) : Respond(tag));', "@On('a')"],
    [
      "const make = (a: string) => (b: string) => Receive(a + b); export const On = make('a');",
      "@On('b')",
    ],
    [
      'export const On = (...tags: string[]) => applyDecorators(...tags.map((it) => Receive(it)));',
      "@On('a')",
    ],
    ['export const On = (inner: unknown) => inner as any;', "@On(Receive('a'))"],
    ['export let On = (tag: string) => Receive(tag);', "@On('a')"],
  ])('%s', (wrappers, decorator) => {
    expect(projectWith(wrappers, decorator).problems()).toEqual([
      expect.stringMatching(
        /^src\/shop\.ts:3:1 - error unreadable-wrapper: .*only returns Receive/,
      ),
    ]);
  });

  test('as is a wrong argument', () => {
    const project = projectWith(
      'export const On = (tag: string) => Receive(tag);',
      '@On(String(1))',
    );
    expect(project.problems()).toEqual([
      expect.stringMatching(/^src\/shop\.ts:3:1 - error tag-not-constant/),
    ]);
  });
});

test.each([
  "export const On = () => SetMetadata('thread', Receive.Thread.IO);",
  "export const On = () => (): void => Apollo.get().send('a');",
  "class Audit { @Receive('a') on() {} } export const On = () => SetMetadata('audit', new Audit());",
])('a decorator that only uses the bus is no wrapper: %s', (wrappers) => {
  const { model, diagnostics } = projectWith(wrappers, '@On()')
    .generator({ inline: true })
    .analyze();
  expect(diagnostics).toEqual([]);
  expect(model.modules.filter(({ file }) => file.endsWith('shop.ts'))).toEqual([]);
});
