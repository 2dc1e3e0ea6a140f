import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { PAGES } from '../../docs/pages.js';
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
  for (const name of ['src', 'dist', 'vite.config.js', 'tsdown.config.js'])
    rmSync(app.path(name), { recursive: true, force: true });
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

it('builds a page from the template of html-webpack-plugin', async () => {
  app.write({
    ...STRICT_SHOP,
    'src/index.html': '<!doctype html><title><%= 6 * 7 %></title><p>mail@example.com</p>',
    'build.cjs': `const apollo = require('apollo-rxbus/webpack').default;
      const Html = require('html-webpack-plugin');
      require('webpack')({
        mode: 'development',
        entry: './src/main.ts',
        resolve: { extensionAlias: { '.js': ['.ts', '.js'] } },
        module: { rules: [{ test: /\\.ts$/, loader: 'ts-loader', options: { transpileOnly: true } }] },
        plugins: [apollo(), new Html({ template: 'src/index.html' })],
      }, (error, stats) => {
        if (error || stats.hasErrors()) throw error ?? new Error(stats.toString('errors-only'));
      });`,
  });
  await project.run('node', 'build.cjs');
  expect(app.read('dist/index.html')).toMatch(/main\.js.*<title>42<\/title>/s);
  expect(Object.values(app.chunks()).join()).toContain('apollo-rxbus:1');
});

/** What `generate` prints. */
const generate = () =>
  spawnSync(process.execPath, [app.path('node_modules/.bin/apollo-rxbus'), 'generate'], {
    cwd: app.root,
    encoding: 'utf8',
  }).stderr;

const greeter = (decorator: string, before = '') => ({
  'src/greeter.ts': `import { Receive } from 'apollo-rxbus'; ${before}
    export class Greeter { ${decorator} greet(name: string) { console.log('Hello, ' + name); } }`,
  'src/main.ts': `import { Apollo } from 'apollo-rxbus';
    import { SubscriberBinderImpl } from './apollo.generated.js';
    import { Greeter } from './greeter.js';
    const bus = Apollo.get();
    bus.init(SubscriberBinderImpl.instance());
    bus.bind(new Greeter());
    bus.send('user.seen', 'Ada');`,
});

describe('generate warns of decorators that nothing compiles, and its mend works', () => {
  it('after tsc --init', async () => {
    rmSync(app.path('tsconfig.json'), { force: true });
    await project.run('npx', 'tsc', '--init');
    app.edit('tsconfig.json', '// "rootDir"', '"rootDir"');
    app.edit('tsconfig.json', '// "outDir"', '"outDir"');
    app.write(greeter("@Receive('user.seen')"));
    expect(generate()).toMatch(
      /^tsconfig\.json:\d+:\d+ - warning uncompiled-decorators: .*"es2022"/,
    );
    await project.run('npx', 'tsc');
    await expect(app.run()).rejects.toThrow('SyntaxError');

    app.edit('tsconfig.json', '"target": "esnext"', '"target": "es2022"');
    expect(generate()).toBe('');
    await project.run('npx', 'tsc');
    expect(await app.run()).toEqual(['Hello, Ada']);
  });

  it.each([
    { tool: 'vite', args: ['build'], door: 'vite', settings: "build: { ssr: 'src/main.ts' }" },
    {
      tool: 'tsdown',
      args: [],
      door: 'rollup',
      settings: "entry: 'src/main.ts', fixedExtension: false, external: 'apollo-rxbus'",
    },
  ])('with $tool', async ({ tool, args, door, settings }) => {
    const config = `${tool}.config.js`;
    app.write({
      ...greeter("@Receive('user.seen')"),
      'tsconfig.json': tsconfig(),
      [config]: `export default { ${settings} };`,
    });
    expect(generate()).toMatch(
      new RegExp(`^${config} - warning uncompiled-decorators: .*apollo-rxbus/${door}`),
    );
    await project.run('npx', tool, ...args);
    await expect(app.run()).rejects.toThrow('SyntaxError');

    app.write({
      [config]: `import apollo from 'apollo-rxbus/${door}'; export default { plugins: [apollo()], ${settings} };`,
    });
    expect(generate()).toBe('');
    await project.run('npx', tool, ...args);
    expect(await app.run()).toEqual(['Hello, Ada']);
  });
});

describe("a wrapper made with Nest's applyDecorators binds, and keeps its other decorators", () => {
  beforeEach(() => {
    const files = greeter(
      "@OnUser('seen')",
      `import { applyDecorators, SetMetadata } from '@nestjs/common';
      function OnUser(name: string): MethodDecorator {
        return applyDecorators(Receive(\`user.\${name}\`), SetMetadata('role', 'guest'));
      }`,
    );
    app.write({
      ...files,
      'src/main.ts': `${files['src/main.ts']} console.log(Reflect.getMetadata('role', Greeter.prototype.greet));`,
      'tsconfig.json': tsconfig({
        experimentalDecorators: true,
        types: ['node'],
        skipLibCheck: true,
        rootDir: 'src',
        outDir: 'dist',
      }),
    });
  });

  it('with generate', async () => {
    expect(generate()).toBe('');
    await project.run('npx', 'tsc');
    expect(await app.run()).toEqual(['Hello, Ada', 'guest']);
  });

  it('with the plugin, even twice over', async () => {
    app.write({
      'vite.config.js': `import apollo from 'apollo-rxbus/vite';
        export default { plugins: [apollo(), apollo()], build: { ssr: 'src/main.ts' } };`,
    });
    await project.run('npx', 'vite', 'build');
    expect(await app.run()).toEqual(['Hello, Ada', 'guest']);
  });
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

it("builds the manual's examples in a fresh clone of a new Vite project", async () => {
  const blocksOf = (page: string, language: string) =>
    PAGES.find(({ path }) => path === `docs/${page}.md`)!
      .blocks.filter((block) => block.language === language && !block.from)
      .map(({ code }) => code);
  const examples = Object.fromEntries(
    ['views', 'factory', 'router']
      .flatMap((page) => [...blocksOf(page, 'ts'), ...blocksOf(page, 'html')])
      .map((code, at) => [
        `src/${/^\S+ (\S+\.(?:ts|html))\s/.exec(code)?.[1] ?? `${at}.ts`}`,
        code,
      ]),
  );
  const scripts = Object.keys(examples).filter((name) => name.endsWith('.ts'));
  const { prose } = PAGES.find(({ path }) => path === 'docs/bundlers.md')!;
  const step = /start it with\s`(.*?)`/.exec(prose)![1];
  const manifest = app.read('package.json');
  onTestFinished(() => app.write({ 'package.json': manifest }));
  app.write({
    ...examples,
    'index.html': scripts.map((name) => `<script type="module" src="/${name}"></script>`).join(''),
    'package.json': `{ "name": "app", "type": "module", "scripts": { "build": "${step} tsc && vite build" } }`,
    'vite.config.js': blocksOf('bundlers', 'js')[0]!,
    // The checks that create-vite turns on.
    'tsconfig.json': tsconfig({
      module: 'esnext',
      moduleResolution: 'bundler',
      lib: ['es2023', 'dom'],
      types: ['vite/client'],
      skipLibCheck: true,
      verbatimModuleSyntax: true,
      moduleDetection: 'force',
      noEmit: true,
      noUnusedLocals: true,
      noUnusedParameters: true,
      erasableSyntaxOnly: true,
    }),
  });
  await project.run('npm', 'run', 'build');
  expect(Object.keys(app.chunks())).toContainEqual(expect.stringContaining('order-page'));
});
