import * as esbuild from 'esbuild';
import { expect, it, onTestFinished } from 'vitest';
import { COMMAND, command, config } from '../../codegen/support/processors.js';
import { createApp, tsconfig, type App } from './app.js';
import { esbuildConfig } from './bundlers.js';

const subscriber = (members: string) => `import { Apollo, Receive } from 'apollo-rxbus';
  class Panel { @Receive('a') on() { ${members} } }
  Apollo.get().bind(new Panel());
  Apollo.get().send('a');`;

const JSX_RUNTIME = {
  'node_modules/kit/package.json': '{ "name": "kit", "exports": { "./jsx-runtime": "./jsx.mjs" } }',
  'node_modules/kit/jsx.mjs': 'export const jsx = (tag) => `<${tag}>`;',
  'tsconfig.json': tsconfig({
    jsx: 'react-jsx',
    jsxImportSource: 'kit',
    useDefineForClassFields: false,
  }),
};

const build = (app: App, options: esbuild.BuildOptions) =>
  esbuild.build({ ...esbuildConfig(app), entryNames: 'main', ...options });

it.each([
  ['src/main.tsx', {}],
  ['src/main.js', { '.js': 'jsx' }],
] as const)("keeps the tsconfig's settings and the loader for %s", async (entry, loader) => {
  const app = createApp({
    ...JSX_RUNTIME,
    [entry]: 'class A { field; } console.log(<p />, new A());',
  });
  const options = { entryPoints: [entry], loader };
  await build(app, { ...options, plugins: [] });
  const without = app.chunks();
  await build(app, options);
  expect(app.chunks()).toEqual(without);

  app.write({ [entry]: subscriber('console.log(<p />);') });
  await build(app, options);
  expect(await app.run()).toEqual(['<p>']);
});

it('leaves a script that is loaded as text', async () => {
  const sample = subscriber('');
  const app = createApp({
    'src/one.sample.ts': sample,
    'src/two.ts': sample,
    'src/main.ts': `import one from './one.sample.ts'; import two from './two.ts' with { type: 'text' };
      console.log(JSON.stringify([one, two]));`,
  });
  await build(app, { loader: { '.sample.ts': 'text' } });
  expect(await app.run()).toEqual([JSON.stringify([sample, sample])]);
});

const FOREIGN = 'const keep = (it: any) => it; @keep export class Foreign {}';

it('gives the same output as without the plugin for ESNext, and no warning', async () => {
  const app = createApp({ 'src/main.ts': FOREIGN });
  await build(app, { target: 'esnext', plugins: [] });
  const without = app.chunks();
  const { warnings } = await build(app, { target: 'esnext' });
  expect(app.chunks()).toEqual(without);
  expect(warnings).toEqual([]);
});

it("compiles decorators for ESNext only in a module where a processor's stays", async () => {
  const app = createApp({
    ...JSX_RUNTIME,
    'tsconfig.json': tsconfig({ jsx: 'react-jsx' }),
    ...config(),
    'src/command.ts': 'export const Command = (name: string) => () => console.log(name);',
    'src/foreign.ts': FOREIGN,
    'src/main.tsx': `/** @jsxImportSource kit */ ${command('Save')}
      console.log(<p />, /main.tsx:\\d+/.exec(new Error().stack!)?.[0]);`,
  });
  const entryPoints = { main: 'src/main.tsx', foreign: 'src/foreign.ts' };
  await build(app, { target: 'esnext', entryPoints, entryNames: '[name]' });
  expect(await app.run()).toEqual(['save', '<p> main.tsx:7']);
  expect(app.read('dist/foreign.js')).toMatch(/@\w+ class/);
});

it.each([
  ['last plugin, with no module to rewrite', 'unshift', ''],
  ['first plugin', 'push', subscriber('')],
] as const)('as the %s, watches for a config file with no warning', async (_place, add, rest) => {
  const app = createApp({ ...COMMAND, 'src/main.ts': command('Save') + rest });
  const builds: string[][] = [];
  const latest = () => expect.poll(() => builds.at(-1), { timeout: 30_000 });
  const options = esbuildConfig(app);
  options.plugins[add]({
    name: 'observer',
    setup: (build) =>
      build.onEnd(({ errors, warnings }) => {
        builds.push([...errors, ...warnings].map(({ text }) => text));
      }),
  });
  const context = await esbuild.context(options);
  onTestFinished(() => context.dispose());
  await context.watch();
  await latest().toEqual([]);
  app.write(config({ read: "context.error(node, 'refused');", emit: '' }));
  await latest().toEqual([expect.stringContaining('refused')]);
  app.write(config());
  await latest().toEqual([]);
});
