import { expect, test } from 'vitest';
import { IMPORT, subscriber, TestProject } from './support/project.js';

/** `const c0 = first`, then constants that are each made of the one before. */
const chain = (count: number, first: string, next: (before: string) => string) =>
  Array.from(
    { length: count + 1 },
    (_, at) => `const c${at} = ${at ? next(`c${at - 1}`) : first};`,
  ).join(' ');
const repeated = (count: number, text: string, joint: string) =>
  Array(count).fill(text).join(joint);
const sum = (term: string) => repeated(5000, term, ' + ');

const NEST = {
  'node_modules/@nestjs/common/package.json': { name: '@nestjs/common' },
  'node_modules/@nestjs/common/index.d.ts':
    'export declare function applyDecorators(...all: unknown[]): any;',
};
const fanOut = (leaf: string) =>
  `import { applyDecorators } from '@nestjs/common'; ${chain(5, `() => ${leaf}`, (c) => `() => applyDecorators(${repeated(15, `${c}()`, ', ')})`)}`;

const firstLines = (output: string) =>
  output.match(/^src\/.*/gm)?.map((line) => line.replace(/:\d+:\d+ -|;.*/g, ''));

test('what multiplies is an error that names its file, within a cap on time and memory', () => {
  const use = (before: string, decorator: string) => subscriber(`${decorator} on() {}`, before);
  const project = new TestProject({
    ...NEST,
    'src/aliases.ts': use(
      chain(5000, "'a'", (c) => c),
      '@Receive(c5000)',
    ),
    'src/endless.ts': use(
      'const On = (): any => applyDecorators(Receive("a"), On()); import { applyDecorators } from "@nestjs/common";',
      '@On()',
    ),
    'src/lists.ts': use(
      chain(30, "['a']", (c) => `[${c}, ${c}]`),
      '@Receive(c30)',
    ),
    'src/objects.ts': use(
      chain(30, '{}', (c) => `{ a: ${c}, b: ${c} }`),
      '@Receive(c30)',
    ),
    'src/spreads.ts': use(
      chain(30, "['a']", (c) => `[...${c}, ...${c}]`),
      '@Receive(c30)',
    ),
    'src/sums.ts': use(
      chain(40, "'a'", (c) => `${c} + ${c}`),
      '@Receive(c40)',
    ),
    'src/templates.ts': use(
      chain(40, "'a'", (c) => `\`\${${c}}\${${c}}\``),
      '@Receive(c40)',
    ),
    'src/variables.ts': use(`declare const x: string; const TAG = ${sum('x')};`, '@Receive(TAG)'),
    'src/wrappers.ts': use(fanOut("Receive('a')"), '@c5()'),
  });
  const { status, stderr } = project.cappedCli('generate');
  expect(firstLines(stderr), stderr).toEqual([
    'src/aliases.ts error too-complex: constants are made of one another more than 500 deep',
    'src/endless.ts error too-complex: this decorator stands for more than 1000 calls',
    'src/lists.ts error too-complex: this constant holds more than 10000 values',
    'src/objects.ts error too-complex: this constant holds more than 10000 values',
    'src/spreads.ts error too-complex: this constant holds more than 10000 values',
    'src/sums.ts error too-complex: this text has more than 100000 characters',
    'src/templates.ts error too-complex: this text has more than 100000 characters',
    'src/variables.ts error too-complex: this chain of more than 1000 terms is not known at build time',
    'src/wrappers.ts error too-complex: this decorator stands for more than 1000 calls',
  ]);
  expect(status).toBe(1);
});

test('what is only long is read, within the same cap', () => {
  const project = new TestProject({
    ...NEST,
    'src/tag.ts': subscriber(
      `@Receive(TAG) a() {} @Receive(${sum("'b'")}) b() {}`,
      `const TAG = ${sum("'a'")};`,
    ),
    'src/class.ts': subscriber(`@Receive([${sum("'c'")}, Saved]) c() {}`, 'export class Saved {}'),
    'src/body.ts': subscriber(`@Receive('d') on(n: number) { return ${sum('n')} + '@'; }`),
    'src/merged.ts': subscriber(
      '@Receive(c30) on() {}',
      chain(30, "{ tag: 'e' }", (c) => `{ ...${c}, ...${c} }`),
    ),
    'src/foreign.ts': subscriber("@c5() @Receive('f') on() {}", fanOut('Apollo as any')),
    'src/builder.ts': subscriber(
      "@Receive('g') on() {}",
      `declare const it: any; it${'.add()'.repeat(490)};`,
    ),
    'src/minified.ts': `${IMPORT} export const all = [${repeated(200_000, "'a@b'", ',')}];`,
    'src/barrel.ts': "export * from './comment.js';",
    'src/reader.ts': subscriber('@Receive(H) on() {}', "import { H } from './barrel.js';"),
    'src/comment.ts': `export const H = 'h'; // export {${' export {'.repeat(100_000)}\n// from${' '.repeat(200_000)}x`,
  });
  expect(project.cappedCli('generate')).toMatchObject({ status: 0, stderr: '' });
  for (const tag of [
    'a'.repeat(5000),
    'b'.repeat(5000),
    'c'.repeat(5000),
    'd',
    'e',
    'f',
    'g',
    'h',
  ]) {
    expect(project.read()).toContain(`'${tag}'`);
  }
});

test('a long chain of `export *` is an error that names the file', () => {
  const indexes = Array.from({ length: 200 }, (_, at) => [
    `src/i${at + 1}.ts`,
    `export * from './i${at}.js';`,
  ]);
  const project = new TestProject({
    ...Object.fromEntries(indexes),
    'src/i0.ts': "export const TAG = 'a';",
    'src/shop.ts': subscriber('@Receive(TAG) on() {}', "import { TAG } from './i200.js';"),
  });
  expect(project.problems()).toEqual([
    expect.stringMatching(/^src\/i200\.ts:1:15 - error too-complex/),
  ]);
});

test.each([
  ['parentheses', `const deep = ${'('.repeat(20_000)}1${')'.repeat(20_000)};`, 'number'],
  ['calls', `declare const it: any; it${'.add()'.repeat(5000)};`, 'number'],
  ['types', chain(20_000, '1', (c) => c), 'typeof c20000'],
])(
  '%s that are nested too deep for the compiler are an error that names the file',
  (_, before, type) => {
    const project = new TestProject({
      'src/shop.ts': subscriber(`@Receive('a') on(n: ${type}) {}`, before),
    });
    const { status, stderr } = project.cappedCli('generate');
    expect(stderr).toMatch(/^src\/shop\.ts\S* - error too-complex: .* nested /);
    expect(status).toBe(1);
  },
);
