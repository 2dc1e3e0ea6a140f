import { expect, test } from 'vitest';
import { TestProject, tsconfig } from '../codegen/support/project.js';

test('track and nextEvent are typed by the tag', () => {
  const project = new TestProject({
    'tsconfig.json': tsconfig({ lib: ['es2022', 'dom'] }),
    'src/main.ts': `import { Apollo } from 'apollo-rxbus';
      import { nextEvent, track } from 'apollo-rxbus/testing';
      declare module 'apollo-rxbus' { interface ApolloEvents { count: number } }
      const bus = new Apollo();
      const run = await track(bus, async () => 'done', { mute: ['mail.*', Date] });
      export const typed: [string, number[], Date[], number] =
        [run.result, run.sent('count'), run.sent(Date), await nextEvent(bus, 'count')];
      // @ts-expect-error
      export const texts: string[] = run.sent('count');
      // @ts-expect-error
      export const text: string = await nextEvent(bus, 'count');`,
  });
  expect(project.compile('typescript-7')).toBe('');
});
