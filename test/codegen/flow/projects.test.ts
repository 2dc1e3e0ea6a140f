import { expect, test } from 'vitest';
import { formatDiagnostic } from '../../../codegen/shared/diagnostic.js';
import { readFlow } from '../../../codegen/analysis/flow/read-flow.js';
import { buildGraph } from '../../../codegen/analysis/graph/build.js';
import { TestProject, tsconfig } from '../support/project.js';
import { flowOf, PRELUDE, projectOf, warningsOf } from './support.js';

const SHOP = `${PRELUDE}
export class Café { @Receive('thé') pour(cups: number) {} }
export const binder = bus.bind(new Café());
bus.send('thé', 1);
// apollo-rxbus-ignore
bus.send('quiet');
bus.send('the');
`;
const options = { lib: ['es2022'] };

const resultOf = (project: TestProject) => ({
  warnings: warningsOf(project),
  graph: buildGraph(flowOf(project)),
});
const clean = resultOf(projectOf({ 'src/shop.ts': SHOP }));

function errorsOf(project: TestProject) {
  const { flow, diagnostics } = readFlow({ cwd: project.folder });
  expect(flow).toBeUndefined();
  return diagnostics.map((each) => formatDiagnostic(each, project.folder).split(': ')[0]);
}

test('the clean project has one warning', () => {
  expect(clean.warnings).toEqual([
    'src/shop.ts:7:5 - warning never-received: "the" is sent, but nothing receives it; did you mean "thé"?',
  ]);
});

test.each(
  Object.entries({
    'a BOM and CRLF': { 'src/shop.ts': `\uFEFF${SHOP.replaceAll('\n', '\r\n')}` },
    'UTF-16': { 'src/shop.ts': Buffer.from(`\uFEFF${SHOP}`, 'utf16le') },
    'errors in unrelated code': {
      'src/other.ts': 'export const a: number = "";',
      'src/half.ts': 'export class {{',
    },
    'only references': {
      'tsconfig.json':
        '{ "files": [], /* Vite */ "references": [{ "path": "./tsconfig.app.json" },], }',
      'tsconfig.app.json': tsconfig(options),
    },
  }),
)('a project with %s gives the same', (_, files) => {
  const all = { 'tsconfig.json': tsconfig(options), 'src/shop.ts': SHOP, ...files };
  expect(resultOf(new TestProject(all, 'my äpp'))).toEqual(clean);
});

test('a generated file changes nothing, current or stale', () => {
  const project = projectOf({
    'src/shop.ts': SHOP,
    'src/init.ts': `${PRELUDE} import { SubscriberBinderImpl } from './apollo.generated.js';
      bus.init(SubscriberBinderImpl.instance());`,
    'src/old.ts': `${PRELUDE} export class Old { @Receive('the') old(text: string) {} }`,
  });
  project.generate();
  project.remove('src/old.ts');
  expect(resultOf(project)).toEqual(clean);
});

test('follows paths and workspace links into .tsx, .mts and .cts files', () => {
  const project = new TestProject({
    'tsconfig.json': tsconfig({ ...options, jsx: 'preserve', paths: { '@/*': ['./src/*'] } }),
    'src/tags.mts': `export const A: string = 'a';`,
    'src/view.tsx': `${PRELUDE} import { A } from '@/tags.mjs'; import 'lib'; <a onClick={() => bus.send(A)} />;`,
    'src/legacy.cts': `${PRELUDE} bus.on('b', () => {});`,
    '../lib/package.json': { name: 'lib', type: 'module', exports: './index.ts' },
    '../lib/index.ts': `${PRELUDE} bus.on('a', () => bus.send('b'));`,
  });
  project.link('node_modules/lib', '../lib');
  const { warnings, graph } = resultOf(project);
  expect(warnings).toEqual([]);
  expect(
    graph.tags.map(({ senders, receivers }) => [senders[0]!.file, receivers[0]!.file]),
  ).toEqual([
    ['src/view.tsx', '../lib/index.ts'],
    ['../lib/index.ts', 'src/legacy.cts'],
  ]);
});

test('stops at a syntax error where the bus is used', () => {
  expect(errorsOf(projectOf(`\nbus.send('a', {;`))).toEqual([
    'src/main.ts:2:16 - error syntax-error',
  ]);
});

test('stops at an encoding that garbles a tag', () => {
  const project = projectOf('');
  project.write({ 'src/main.ts': Buffer.from(`${PRELUDE}\nbus.send('thé');`, 'latin1') });
  expect(errorsOf(project)).toEqual(['src/main.ts:2:13 - error encoding']);
});

test('stops if the package is not installed, and does not call all well', () => {
  const project = projectOf({
    'src/main.ts': `import { Apollo } from 'apollo-rxbus'; Apollo.get().send('a');`,
  });
  project.remove('../node_modules');
  expect(errorsOf(project)).toEqual(['src/main.ts:1:24 - error unresolved-package']);
});
