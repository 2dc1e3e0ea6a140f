import { describe, expect, test } from 'vitest';
import { factory } from '../../../codegen/processors/built-in/factory/processor.js';
import { testProcessor } from '../../../codegen/entries/processor/index.js';
import { problemsOf } from '../support/processors.js';
import { CALLS, main, STRICTEST, TestProject, tsconfig } from '../support/project.js';

const CODECS = {
  'src/codecs.ts': `import { defineFactory } from 'apollo-rxbus/factory';
    export interface Codec { parse(text: string): unknown }
    export const Codecs = defineFactory<Codec, [options: { strict: boolean }]>('codecs');`,
};
const USES =
  "import { Provide } from 'apollo-rxbus/factory'; import { Codecs } from './codecs.js';";
const PARSE = 'parse(text: string) { return text; }';

describe('generate stops at', () => {
  test.each([
    [`@Provide(Codecs, 'a') export abstract class A { ${PARSE} }`, 'A is abstract'],
    [`@Provide(Codecs, 'a') class A { ${PARSE} }`, '"factory" cannot import A; export it'],
    [
      "@Provide(Codecs, 'a') export class A {}",
      'A is not of the type that Codecs makes, Codec; add parse',
    ],
    [
      "@Provide(Codecs, 'a') export class A { parse(text: number) {} }",
      'A is not of the type that Codecs makes, Codec; make their members agree',
    ],
    [
      `@Provide(Codecs, 'a') export class A { constructor(options: { strict: true }) {} ${PARSE} }`,
      'the constructor of A cannot take the arguments of Codecs, [options: { strict: boolean; }]',
    ],
    [
      `class Base { constructor(a: object, b: string) {} } @Provide(Codecs, 'a') export class A extends Base { ${PARSE} }`,
      'the constructor of A cannot take',
    ],
    [
      `@Provide(Codecs, 'a') export class A { private constructor() {} ${PARSE} }`,
      'make it public',
    ],
    [`@Provide(Codecs, ['a', 'a']) export class A { ${PARSE} }`, 'A provides "a" twice'],
    [`@Provide(Codecs, []) export class A { ${PARSE} }`, 'a key is a string that is not empty'],
    [
      `@Provide(Codecs, 'a', { lasy: true }) export class A { ${PARSE} }`,
      'the options are lazy and',
    ],
    [`@Provide('codecs', 'a') export class A { ${PARSE} }`, 'this names no factory'],
    [`@Provide export class A { ${PARSE} }`, 'this names no factory'],
    ["export const B = defineFactory('my-codecs');", 'give it one that a variable can have'],
    ["const B = defineFactory('b');", '"factory" cannot import B; export it'],
  ])('%s', (text, message) => {
    const source = `${USES} import { defineFactory } from 'apollo-rxbus/factory'; ${text}`;
    const problems = problemsOf(factory, { ...CODECS, 'src/a.ts': source });
    expect(problems).toEqual([expect.stringMatching(/^src\/a.ts:1 /)]);
    expect(problems[0]).toContain(message);
  });

  test('a key or a name that is taken, naming both', () => {
    const files = {
      ...CODECS,
      'src/a.ts': `${USES} @Provide(Codecs, 'json') export class A { ${PARSE} }`,
      'src/b.ts': `${USES} @Provide(Codecs, ['b', 'json']) export class B { ${PARSE} }`,
      'src/more.ts': CODECS['src/codecs.ts'],
    };
    expect(problemsOf(factory, files)).toEqual([
      'src/b.ts:1 factory: B and A (src/a.ts:1) both provide "json"; keep one',
      'src/more.ts:3 factory: Codecs (src/codecs.ts:3) is named "codecs" too; rename one factory',
    ]);
  });
});

test('a lazy provider beside an eager one gets a warning', () => {
  const source = `${USES} @Provide(Codecs, 'a') export class A { ${PARSE} }
    @Provide(Codecs, 'b', { lazy: true }) export class B { ${PARSE} }`;
  expect(problemsOf(factory, { ...CODECS, 'src/a.ts': source })).toEqual([
    'src/a.ts:2 factory: B is lazy, but its module loads at once for A; give it a module of its own',
  ]);
});

test("a library's factory is exported under the name of its constant", () => {
  const { files } = testProcessor(factory, {
    files: {
      'node_modules/kit/index.d.ts': `import type { FactoryDefinition } from 'apollo-rxbus/factory';
        export declare const Themes: FactoryDefinition<object, []>;`,
      'src/dark.ts': `import { Provide } from 'apollo-rxbus/factory'; import { Themes } from 'kit';
        @Provide(Themes, 'dark') export class Dark {}`,
    },
  });
  expect(files['src/factories.generated.ts']).toMatch(/{ Themes } from 'kit'[^]*const themes:/);
});

test('the factory needs no config, is typed by key, and binds a lazy provider as it loads', () => {
  const odd = JSON.stringify(["it's `${odd}`\n", '__proto__']);
  const project = new TestProject({
    'tsconfig.json': tsconfig({ ...STRICTEST, lib: ['es2022', 'dom'], declaration: true }),
    ...CALLS,
    ...CODECS,
    'src/empty.ts': `import { defineFactory } from 'apollo-rxbus/factory';
      export const Empty = defineFactory<object>('empty');`,
    'src/json.ts': `${USES} import { codecs } from './factories.generated.js';
      @Provide(Codecs, ['json', ...(${odd} as const)])
      export default class<T> { value?: T; others = () => codecs.keys(); ${PARSE} }`,
    'src/xml.ts': `${USES} import { Receive } from 'apollo-rxbus'; import { calls } from './calls.js';
      calls.push('xml loads');
      @Provide(Codecs, 'xml', { lazy: true })
      export class Xml { @Receive('a') on(n: number) { calls.push(n); } ${PARSE} }`,
    'src/main.ts': main(
      "import './json.js'; import { codecs, empty } from './factories.generated.js';",
      `const options = { strict: true };
      calls.push(codecs.create('__proto__', options).others(), empty.keys());
      const xml = await codecs.load('xml', options);
      bus.bind(xml);
      bus.send('a', 1);
      xml.on(2);
      export async function mistakes(text: string) {
        // @ts-expect-error
        codecs.create('xml', options);
        // @ts-expect-error
        codecs.create('jsno', options);
        // @ts-expect-error
        codecs.create('json');
        // @ts-expect-error
        codecs.create('json', options).on(1);
        // @ts-expect-error
        await codecs.load(text, options);
        // @ts-expect-error
        codecs.register('csv', () => ({}));
        codecs.register('csv', ({ strict }) => ({ parse: () => strict }));
        if (codecs.has(text)) (await codecs.load(text, options)).parse('');
        if (empty.has(text)) empty.create(text) satisfies object;
      }`,
    ),
  });
  project.generate();
  expect(project.compile('typescript-7', ['--outDir', 'dist', '--rootDir', 'src'])).toBe('');
  expect(project.runBuilt('dist/main.js')).toEqual([
    ['json', ...JSON.parse(odd), 'xml'],
    [],
    'xml loads',
    1,
    2,
  ]);
});
