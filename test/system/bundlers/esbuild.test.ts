import * as esbuild from 'esbuild';
import { expect, it } from 'vitest';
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
