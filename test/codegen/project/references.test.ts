import { expect, test } from 'vitest';
import { readFlow } from '../../../codegen/analysis/flow/read-flow.js';
import { IMPORT, subscriber, TestProject, tsconfig } from '../support/project.js';

const tags = (tag: string) => ({
  '../tags/src/index.ts': `export const Tags = { paid: '${tag}' } as const;`,
});

/** The app refers to `lib`, and `lib` to `tags`. */
function workspace(files: Record<string, string> = {}) {
  const options = { composite: true, rootDir: 'src', outDir: 'dist', noEmitOnError: true };
  const referringTo = (...paths: string[]) =>
    tsconfig(options, { include: ['src'], references: paths.map((path) => ({ path })) });
  const exports = { '.': './dist/index.js', './*': './dist/*.js' };
  const project = new TestProject({
    '../tags/package.json': { name: 'tags', type: 'module', exports },
    '../tags/tsconfig.json': referringTo(),
    ...tags('paid'),
    '../lib/package.json': { name: 'lib', type: 'module', exports },
    '../lib/tsconfig.json': referringTo('../tags'),
    '../lib/src/index.ts': "import { Tags } from 'tags'; export const PAID = Tags.paid;",
    'tsconfig.json': referringTo('../lib'),
    'src/shop.ts': subscriber('@Receive(PAID) pay() {}', "import { PAID } from 'lib';"),
    ...files,
  });
  project.link('node_modules/lib', '../lib');
  project.link('../lib/node_modules/tags', '../tags');
  return project;
}

const build = (project: TestProject, ...args: string[]) => project.compile('typescript-7', args);

test('a tag that a built project passes on follows the project behind it', () => {
  const project = workspace();
  expect(build(project, '-b', '../lib')).toBe('');
  const generator = project.generator();
  generator.generate();
  project.write(tags('settled'));
  expect(generator.update([project.path('../tags/src/index.ts')])).toBe(true);
  expect(generator.generate().status).toBe('written');
  expect(project.read()).toContain("tag: 'settled'");
});

test.each([
  ['a type check', '', ['-p', '../lib', '--noEmit']],
  ['a build that fails', 'export const wrong: 1 = 2;', ['-b', '../lib']],
])('%s does not make old declarations current', (_case, more, args) => {
  const project = workspace();
  expect(build(project, '-b', '../lib')).toBe('');
  project.write({ '../lib/src/index.ts': `export const PAID = 'settled'; ${more}` });
  build(project, ...args);
  expect(project.generate()).toContain("tag: 'settled'");
});

test('a running generator outlives a removed output, and sees a new source', () => {
  const project = workspace();
  expect(build(project, '-b', '../lib')).toBe('');
  const generator = project.generator();
  const codesAfter = (file: string) => {
    generator.update([project.path(file)]);
    return generator.generate().diagnostics.map(({ code }) => code);
  };
  generator.generate();
  project.remove('../lib/dist/index.d.ts');
  expect(codesAfter('../lib/dist/index.d.ts')).toEqual([]);

  project.write({
    'src/till.ts': subscriber('@Receive(NEW) on() {}', "import { NEW } from 'lib/new';", 'Till'),
  });
  expect(codesAfter('src/till.ts')).toEqual(['tag-not-constant']);
  project.write({ '../lib/src/new.ts': "export const NEW = 'new';" });
  expect(codesAfter('../lib/src/new.ts')).toEqual([]);
});

test('a subclass of its subscriber is told that it keeps the filter of the base', () => {
  const project = workspace({
    '../lib/src/log.ts': `${IMPORT} export class Log<T> { @Receive('log') add(item: T) {} }`,
    'src/texts.ts': "import { Log } from 'lib/log'; export class Texts extends Log<string> {}",
  });
  expect(project.problems()).toEqual([expect.stringMatching(/unfiltered-subclass.*is compiled/)]);
});

test('lint says that a referenced project has yet to be generated', () => {
  const project = workspace({
    '../lib/src/index.ts': `export const PAID = 'paid'; export * from './apollo.generated.js';`,
  });
  const codes = () => readFlow({ cwd: project.folder }).diagnostics.map(({ code }) => code);
  expect(codes()).toEqual(['stale-output']);
  project.generate({ project: '../lib' });
  expect(codes()).toEqual([]);
});

test('a syntax error in a referenced project is shown there', () => {
  const project = workspace({ '../lib/src/index.ts': "export const PAID 'paid';" });
  expect(project.problems()).toEqual([
    expect.stringMatching(/^\.\.\/lib\/src\/index.ts:1:\d+ - error syntax-error/),
  ]);
});

test('a tag from an unbuilt package that is not referenced blames the import', () => {
  const project = workspace();
  project.write({ 'tsconfig.json': tsconfig() });
  expect(project.problems()).toEqual([
    expect.stringMatching(/tag-not-constant: .*its import from 'lib' leads nowhere.*"references"/),
  ]);
});
