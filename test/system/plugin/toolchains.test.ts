import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, it, onTestFinished } from 'vitest';
import { openApp, tsconfig, type App } from '../bundlers/app.js';
import { SHOP, SHOP_OUTPUT } from '../bundlers/shop.js';
import { installFixture, type Project } from '../support/project.js';
import { openDevPage, PAGE, useChromium } from './dev-page.js';

// The packed package, beside the plugins and loaders that users really have.

useChromium();

let project: Project;
let app: App;
beforeAll(async () => {
  project = await installFixture(join(import.meta.dirname, 'fixtures/toolchains'));
  app = openApp(project.directory);
});
afterAll(() => project?.remove());
beforeEach(() => {
  for (const folder of ['src', 'dist']) rmSync(app.path(folder), { recursive: true, force: true });
});

const STRICT_SHOP = {
  ...SHOP,
  'src/gift.ts': `import { Receive } from 'apollo-rxbus';
    import { Checkout } from './checkout.js';
    export class Gift extends Checkout { @Receive('gift') wrap(papers: string[]) { return papers; } }`,
  'src/main.ts': `${SHOP['src/main.ts']} void import('./gift.js');`,
  'tsconfig.json': tsconfig({
    module: 'esnext',
    moduleResolution: 'bundler',
    lib: ['es2022', 'dom'],
    rootDir: 'src',
    outDir: 'dist',
    sourceMap: true,
    skipLibCheck: true,
    noUnusedLocals: true,
    noImplicitOverride: true,
  }),
};
// The compiler takes a private method that nothing calls for unused, with or without the plugin.
STRICT_SHOP['src/cart.ts'] = SHOP['src/cart.ts']!.replace('private', 'protected');

it('works with @rollup/plugin-typescript', async () => {
  app.write({
    ...STRICT_SHOP,
    'rollup.config.js': `import typescript from '@rollup/plugin-typescript';
      import apollo from 'apollo-rxbus/rollup';
      export default {
        input: 'src/main.ts',
        external: ['apollo-rxbus'],
        output: { dir: 'dist', sourcemap: true },
        plugins: [apollo(), typescript({ noEmitOnError: true })],
      };`,
  });
  await project.run('npx', 'rollup', '-c');
  expect(await app.run()).toEqual(SHOP_OUTPUT);
});

it('works with ts-loader, which checks the types of what it is given', async () => {
  app.write({
    ...STRICT_SHOP,
    'dist/package.json': '{ "type": "commonjs" }',
    'build.cjs': `const apollo = require('apollo-rxbus/webpack').default;
      require('webpack')({
        mode: 'production',
        target: 'node',
        devtool: 'source-map',
        entry: './src/main.ts',
        output: { module: false, filename: '[name].js' },
        resolve: { extensionAlias: { '.js': ['.ts', '.js'] } },
        module: { rules: [{ test: /\\.ts$/, loader: 'ts-loader' }] },
        plugins: [apollo()],
      }, (error, stats) => {
        if (error || stats.hasErrors()) throw error ?? new Error(stats.toString('errors-only'));
      });`,
  });
  await project.run('node', 'build.cjs');
  expect(await app.run()).toEqual(SHOP_OUTPUT);
});

it("has types that fit each bundler's configuration", async () => {
  app.write({
    'tsconfig.json': tsconfig({
      types: ['node'],
      lib: ['esnext', 'dom'],
      skipLibCheck: true,
      noEmit: true,
    }),
    'src/configs.ts': `import esbuild from 'apollo-rxbus/esbuild';
      import rollup from 'apollo-rxbus/rollup';
      import vite from 'apollo-rxbus/vite';
      import webpack from 'apollo-rxbus/webpack';
      export const a: import('esbuild').BuildOptions = { plugins: [esbuild()] };
      export const b: import('rollup').RollupOptions = { plugins: [rollup({ out: 'a.ts' })] };
      export const c: import('vite').UserConfig = { plugins: [vite({ include: ['src'] })] };
      export const d: import('webpack').Configuration = { plugins: [webpack({ project: '.' })] };
      // @ts-expect-error
      vite({ output: 'a.ts' });`,
  });
  expect(await project.run('npx', 'tsc')).toBe('');
});

it('gives an instance that React Fast Refresh keeps the new code, once', async () => {
  app.write({
    ...PAGE,
    'tsconfig.json': tsconfig({ jsx: 'react-jsx' }),
    'vite.config.js': `import react from '@vitejs/plugin-react';
      import apollo from 'apollo-rxbus/vite';
      export default { plugins: [react(), apollo()], server: { port: 0 } };`,
    'src/main.tsx': `import { StrictMode } from 'react';
      import { createRoot } from 'react-dom/client';
      import { Counter } from './counter';
      createRoot(document.getElementById('root')!).render(<StrictMode><Counter /><Counter /></StrictMode>);`,
    'src/model.ts': `import { Receive } from 'apollo-rxbus';
      export class Model { count = 0; @Receive('ping') ping() { log.push('model v1 ' + ++this.count); } }`,
    'src/counter.tsx': `import { Receive } from 'apollo-rxbus';
      import { useBind } from 'apollo-rxbus/react';
      import { useState } from 'react';
      import { Model } from './model';
      class Own { @Receive('own') on() { log.push('own v1'); } }
      export function Counter() {
        useBind(useState(() => new Model())[0]);
        useBind(useState(() => new Own())[0]);
        return <p>view v1</p>;
      }`,
  });
  const env = { ...process.env, NO_COLOR: '1', NODE_ENV: 'development' };
  const server = spawn(process.execPath, ['node_modules/vite/bin/vite.js'], { cwd: app.root, env });
  const closed = once(server, 'close');
  onTestFinished(async () => void (server.kill(), await closed));
  let output = '';
  for (const stream of [server.stdout, server.stderr])
    stream.on('data', (text) => (output += text));
  await expect.poll(() => output, { timeout: 60_000 }).toMatch(/http:\S+\s/);
  const dev = await openDevPage(app, /http:\S+/.exec(output)![0]);
  await dev.page.waitForFunction(`window.bus?.hasObservers('own')`);
  expect(await dev.send()).toEqual(['model v1 1', 'model v1 1']);

  await dev.update('src/model.ts', 'v1', 'v2');
  expect(await dev.send()).toEqual(['model v2 2', 'model v2 2']);
  await dev.update('src/counter.tsx', 'v1', 'v2');
  await dev.page.getByText('view v2').first().waitFor();
  expect(await dev.send()).toEqual(['model v2 3', 'model v2 3']);
  expect(await dev.send('own')).toEqual(['own v2', 'own v2']);
  expect(dev.warnings).toEqual([]);
});
