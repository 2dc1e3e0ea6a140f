import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { installFixture, type Project } from '../support/project.js';
import { REPOSITORY } from '../support/run.js';

// The entry points are read from package.json, so a new one is held to all of this unasked.

const manifest = JSON.parse(readFileSync(join(REPOSITORY, 'package.json'), 'utf8'));
const ENTRIES = Object.entries<any>(manifest.exports)
  .filter(([subpath]) => subpath !== './package.json')
  .map(([subpath, target]) => ({ subpath, target, name: `apollo-rxbus${subpath.slice(1)}` }));
const ALL = ENTRIES.map(({ name }) => name);
const RUN_TIME = ENTRIES.filter(({ target }) => target.default.startsWith('./dist/src/')).map(
  ({ name }) => name,
);

let project: Project;
beforeAll(async () => {
  project = await installFixture(join(import.meta.dirname, 'consumer'));
});
afterAll(() => project?.remove());

const write = (name: string, text: string) => writeFile(join(project.directory, name), text);
const importAll = (names: string[]) =>
  names.map((name, index) => `export * as entry${index} from '${name}';\n`).join('');

test.each(ENTRIES)('$name is declared like the others', ({ subpath, target }) => {
  const file = target.default;
  expect(Object.entries(target)).toEqual([
    ['module-sync', file],
    ['module', file],
    ['require', file.replace(/\.js$/, '.cjs')],
    ['default', file],
  ]);
  const types = subpath === '.' ? [manifest.types] : manifest.typesVersions['*'][subpath.slice(2)];
  expect(types).toEqual([file.replace(/\.js$/, '.d.ts')]);
});

test("Node's import and require give the same values", async () => {
  await write(
    'same.cjs',
    `const assert = require('node:assert');
    Promise.all(${JSON.stringify(ALL)}.map(async (name) => {
      const required = require(name);
      const imported = Object.entries(await import(name));
      for (const [key, value] of imported) assert.strictEqual(required[key], value, name + ' ' + key);
      return imported.length > 0;
    })).then((results) => console.log(results.filter(Boolean).length));`,
  );
  expect(await project.run('node', 'same.cjs')).toBe(`${ALL.length}\n`);
});

test('Jest loads every run-time entry point with no setting', async () => {
  const keysOf = `Object.keys(require(name)).sort()`;
  // Angular has no CommonJS, so its users' Jest has a transform.
  const names = RUN_TIME.filter((name) => !name.endsWith('/angular'));
  const inNode = `JSON.stringify(${JSON.stringify(names)}.map((name) => [name, ${keysOf}]))`;
  await write(
    'entries.test.js',
    `test.each(${await project.run('node', '--print', inNode)})('%s', (name, keys) => {
      expect(${keysOf}).toEqual(keys);
    });

    test('an automatic mock of the bus has its methods', () => {
      const bus = new (jest.createMockFromModule('apollo-rxbus').Apollo)();
      bus.send('t');
      expect(bus.send).toHaveBeenCalledWith('t');
      const real = jest.requireActual('jest-mock');
      const mocker = new real.ModuleMocker(global);
      const Mock = mocker.generateFromMetadata(mocker.getMetadata(require('apollo-rxbus').Apollo));
      expect(jest.isMockFunction(new Mock().sendAsync)).toBe(true);
    });

    test('instanceof holds across two copies', async () => {
      const one = require('apollo-rxbus');
      jest.resetModules();
      const other = require('apollo-rxbus');
      const error = await new one.Apollo().request('t').catch((it) => it);
      const isBus = (it) => it instanceof other.Apollo;
      expect([one.Apollo === other.Apollo, isBus(new one.Apollo()), isBus({})]).toEqual([false, true, false]);
      expect([error, new Error()].map((it) => it instanceof other.RequestError)).toEqual([true, false]);
      expect(new one.Apollo() instanceof class extends other.Apollo {}).toBe(false);
    });

    test('a bridge carries a Map, which takes a dependency that has no CommonJS', async () => {
      const { Apollo } = require('apollo-rxbus');
      const { bridge, messagePort } = require('apollo-rxbus/bridge');
      const { port1, port2 } = new MessageChannel();
      const [here, there] = [new Apollo(), new Apollo()];
      const links = await Promise.all([
        bridge(here, messagePort(port1), { tags: ['stock'] }),
        bridge(there, messagePort(port2), { tags: ['stock'] }),
      ]);
      const received = new Promise((resolve) => there.on('stock', resolve));
      here.send('stock', new Map([['tea', 2]]));
      expect(await received).toEqual(new Map([['tea', 2]]));
      await Promise.all(links.map((link) => link.close()));
      port1.close();
    });`,
  );
  const report = JSON.parse(await project.run('npx', '--no', '--', 'jest', '--json'));
  expect(report.numPassedTests).toBe(names.length + 3);
});

test.each([
  ['node10', 'commonjs', 'ts'],
  ['node16', 'node16', 'cts'],
  ['node16', 'node16', 'mts'],
])('TypeScript 5 compiles with %s (module: %s), from .%s', async (resolution, module, ending) => {
  // The payload is declared in one module format and used in the other.
  await write(
    'events.cts',
    `import { Apollo } from 'apollo-rxbus';
    declare module 'apollo-rxbus' { interface ApolloEvents { count: number } }
    export const shared = new Apollo();`,
  );
  await write(
    `main.${ending}`,
    `import { Apollo } from 'apollo-rxbus';
    import { shared } from './events.cjs';
    const bus: Apollo = shared;
    bus.send('count', 1);
    // @ts-expect-error
    bus.send('count', 'one');
    ${importAll(ALL)}`,
  );
  const flags = `--noEmit --strict --skipLibCheck --target es2022 --module ${module} --moduleResolution ${resolution}`;
  const args = ['--no', '--', 'tsc', ...flags.split(' '), `main.${ending}`];
  expect(await project.run('npx', ...args)).toBe('');
});

test('our declarations pass a node16 project that checks libraries', async () => {
  await write('checked.cts', importAll(RUN_TIME));
  const flags = '--noEmit --strict --target es2022 --lib esnext,dom --module node16'.split(' ');
  expect(await project.run('npx', '--no', '--', 'tsc', ...flags, 'checked.cts')).toBe('');
});

test("the entry points for browsers and tests need no types of Node's", async () => {
  const names = [
    '',
    '/bridge',
    '/durable',
    '/view',
    '/router',
    '/factory',
    '/testing',
    '/inspector',
  ];
  await write('browser.mts', importAll(names.map((name) => `apollo-rxbus${name}`)));
  const compilerOptions = { target: 'es2022', lib: ['esnext', 'dom'], module: 'node16', types: [] };
  await write('browser.json', JSON.stringify({ compilerOptions, files: ['browser.mts'] }));
  expect(await project.run('npx', '--no', '--', 'tsc', '--noEmit', '-p', 'browser.json')).toBe('');
});

async function bundle(contents: string, platform: 'browser' | 'node') {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: project.directory },
    bundle: true,
    minify: true,
    format: 'esm',
    platform,
    external: Object.keys(manifest.peerDependencies),
    write: false,
    metafile: true,
    logLevel: 'error',
  });
  return { code: outputFiles[0]!.text, inputs: Object.keys(metafile.inputs) };
}

test.each(['browser', 'node'] as const)(
  'a bundler for %s takes the ES modules, and drops what is not used',
  async (platform) => {
    const required = RUN_TIME.map((name) => `require('${name}');`).join('');
    const { inputs } = await bundle(importAll(RUN_TIME) + required, platform);
    expect(inputs.filter((each) => /apollo-rxbus\/dist\/.*\.cjs$/.test(each))).toEqual([]);

    const unused = RUN_TIME.map((name, index) => `import * as entry${index} from '${name}';`);
    const used = `export { RequestError } from 'apollo-rxbus';`;
    const { code } = await bundle(unused.join('') + used, platform);
    expect(code).toContain('RequestError');
    expect(code).not.toContain('sendSticky');
  },
);
