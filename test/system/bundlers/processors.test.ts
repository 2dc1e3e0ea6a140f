import { existsSync, rmSync } from 'node:fs';
import vitePlugin from 'apollo-rxbus/vite';
import * as esbuild from 'esbuild';
import { rollup } from 'rollup';
import * as vite from 'vite';
import { describe, expect, it, onTestFinished } from 'vitest';
import webpack from 'webpack';
import { REPOSITORY, run } from '../support/run.js';
import { createApp, tsconfig } from './app.js';
import { bundlers, esbuildConfig, rollupConfig, viteConfig, webpackConfig } from './bundlers.js';

// `@Label` is erased, and its processor puts a text file into the class's binder. `@Logged` stays.
const APP = {
  'apollo-rxbus.config.ts': `
    import { code, defineConfig, defineProcessor } from 'apollo-rxbus/processor';
    const from = './src/decorators.ts';
    const labels = defineProcessor({
      name: 'labels',
      decorators: [
        { from, name: 'Label', on: ['field'], erasable: true },
        { from, name: 'Logged', on: ['class', 'method', 'field'] },
      ],
      read({ decorator, node, args }, context) {
        if (decorator === 'Logged') return undefined;
        const text = context.readFile(args[0]);
        if (text === undefined) context.error(node, 'the file is missing');
        return { type: context.reference(node.getParent()), field: node.getName(), text };
      },
      emit(found, context) {
        for (const { type, field, text } of found) {
          const bind = code\`
            (target: \${code.type(type)}) => {
              // A comment, a type, and a template of two lines.
              target.\${code.identifier(field)} = [\${text}, \${found.length}, \\\`a
            b\\\`.length, 'first'].join(' ')
            }
          \`;
          context.extend(type, { bind });
        }
      },
    });
    export default defineConfig({ processors: [labels] });`,
  'src/decorators.ts': `
    export function Label(_file: string): any { throw new Error('not erased'); }
    export function Logged(what: string): any { return () => console.log('decorated ' + what); }`,
  'src/title.txt': 'Cart',
  'src/cart.ts': `import { Receive } from 'apollo-rxbus';
    import { Label, Logged } from './decorators.js';
    @Logged('class')
    export class Cart {
      @Label('./title.txt') #title = '';
      @Logged('field') size = 1;
      @Logged('accessor') accessor total = 2;
      @Logged('method') @Receive('show') show() {
        console.log(this.#title, this.size, this.total);
        console.log(/cart.ts:\\d+/.exec(new Error().stack!)?.[0]);
      }
    }`,
  'src/codecs.ts': `import { defineFactory } from 'apollo-rxbus/factory';
    export const Codecs = defineFactory<object>('codecs');`,
  'src/xml.ts': `import { Receive } from 'apollo-rxbus';
    import { Provide } from 'apollo-rxbus/factory';
    import { Codecs } from './codecs.js';
    @Provide(Codecs, 'xml', { lazy: true })
    export class Xml { accessor said = 'LAZY'; @Receive('parse') parse() { console.log(this.said); } }`,
  'src/main.ts': `import { Apollo } from 'apollo-rxbus';
    import { Cart } from './cart.js';
    import { codecs } from './factories.generated.js';
    const bus = new Apollo();
    bus.bind(new (class extends Cart {})());
    bus.send('show');
    void codecs.load('xml').then((xml) => { bus.bind(xml); bus.send('parse'); });`,
};

const DECORATED = ['accessor', 'class', 'field', 'method'].map((what) => `decorated ${what}`);
const OUTPUT = ['Cart 1 3 first 1 2', 'cart.ts:10', 'LAZY', ...DECORATED].sort();

const sorted = (lines: string[]) => lines.sort();
const soon = <T>(read: () => T) => expect.poll(read, { timeout: 60_000, interval: 100 });

describe.each(Object.entries(bundlers))('%s', (_name, bundler) => {
  it.each([false, true])('builds processors, with experimentalDecorators: %s', async (isLegacy) => {
    const app = createApp({
      ...APP,
      'tsconfig.json': tsconfig({ experimentalDecorators: isLegacy }),
    });
    await bundler.build(app);
    expect(sorted(await app.run())).toEqual(OUTPUT);
    const holders = Object.entries(app.chunks()).filter(([, text]) => text.includes('LAZY'));
    expect(holders.map(([name]) => name)).toEqual([expect.not.stringMatching(/^main/)]);
  });

  it('follows a file that a processor reads, other uses and the config', async () => {
    const app = createApp(APP);
    const builds: string[] = [];
    await bundler.watch(app, (errors) => builds.push(errors));
    const title = () =>
      app.run().then((lines) => lines.find((it) => /^[A-Z][a-z]/.test(it)), String);
    await soon(title).toBe('Cart 1 3 first 1 2');

    rmSync(app.path('src/title.txt'));
    await soon(() => builds.at(-1)).toContain('labels: the file is missing');
    app.write({ 'src/title.txt': 'Basket' });
    await soon(title).toBe('Basket 1 3 first 1 2');

    // The cart's module knows nothing of this one, but its code changes.
    app.write({
      'src/codecs.ts': `${APP['src/codecs.ts']} import { Label } from './decorators.js';
        export const other = () => class { @Label('./title.txt') title = '' };`,
    });
    await soon(title).toBe('Basket 2 3 first 1 2');
    app.edit('apollo-rxbus.config.ts', 'first', 'second');
    await soon(title).toBe('Basket 2 3 second 1 2');
  });
});

describe('where the compiler leaves standard decorators', () => {
  it('esbuild for ESNext builds a program that runs', async () => {
    const app = createApp(APP);
    await esbuild.build({ ...esbuildConfig(app), target: 'esnext' });
    expect(sorted(await app.run())).toEqual(OUTPUT);
  });

  it('Rollup with a compiler for ESNext builds a program that runs', async () => {
    const app = createApp(APP);
    const config = rollupConfig(app);
    const transform = (code: string) => esbuild.transform(code, { loader: 'ts', sourcemap: true });
    Object.assign(config.plugins[1]!, { transform });
    await (await rollup(config)).write(config.output);
    expect(await app.run()).toEqual(expect.arrayContaining(['Cart 1 3 first 1 2', ...DECORATED]));
  });

  it('webpack with a loader for ESNext builds a program that runs', async () => {
    const app = createApp({
      ...APP,
      'loader.cjs': `const { transformSync } = require(${JSON.stringify(`${REPOSITORY}/node_modules/esbuild`)});
        module.exports = (source) => transformSync(source, { loader: 'ts' }).code;`,
    });
    const rules = [{ test: /\.ts$/, loader: app.path('loader.cjs') }];
    const stats = await new Promise<webpack.Stats | undefined>((resolve) =>
      webpack({ ...webpackConfig(app), module: { rules } }, (_error, result) => resolve(result)),
    );
    expect(stats!.compilation.errors).toEqual([]);
    expect(await app.run()).toEqual(expect.arrayContaining(['Cart 1 3 first 1 2', ...DECORATED]));
  });
});

it("inline code reaches another module's values, its own module's and a local class", async () => {
  const app = createApp({
    'apollo-rxbus.config.ts': `import { code, defineProcessor, lazy } from 'apollo-rxbus/processor';
      export default { processors: [defineProcessor({
        name: 'names',
        decorators: [{ from: './src/named.ts', name: 'Named', on: ['class'], erasable: true }],
        read: ({ node, args }, context) => [context.reference(node), ...args],
        emit(found, context) {
          for (const [type, own, other] of found) {
            context.extend(type, { bind: code\`async (target) =>
              console.log(target instanceof \${type}, \${own}(), \${other}(), (await (\${lazy(other)})())())\` });
          }
        },
      })] };`,
    'src/named.ts': 'export declare const Named: any; export const other = () => "other";',
    'src/main.ts': `import { Apollo } from 'apollo-rxbus'; import { Named, other } from './named.js';
      export const target = () => 'own';
      const make = () => (@Named(target, other) class {});
      new Apollo().bind(new (make())());`,
  });
  await bundlers.esbuild!.build(app);
  expect(await app.run()).toEqual(['true own other other']);
});

// Vitest turns hot updates off.
it.each([true, false])(
  "Vite's dev server follows processors' inputs, with hmr: %s",
  async (hmr) => {
    const app = createApp({
      ...APP,
      // The tsconfig leaves this out, as it often does a test.
      'test/local.ts': `import { Apollo } from 'apollo-rxbus'; import { Label } from '../src/decorators.js';
      export function title() {
        const local = new (class { @Label('../src/title.txt') accessor title = '' })();
        new Apollo().bind(local);
        return local.title;
      }`,
    });
    const server = await vite.createServer({
      ...viteConfig(app, vitePlugin()),
      server: { middlewareMode: true, ws: false, hmr },
      optimizeDeps: { noDiscovery: true },
    });
    onTestFinished(() => server.close());
    const served = async () => (await server.transformRequest('/src/cart.ts'))!.code;
    expect((await server.ssrLoadModule('/test/local.ts')).title()).toBe('Cart 2 3 first');
    expect(await served()).toMatch(/"Cart",\s+1,/);

    await soon(() => server.watcher.getWatched()[app.path('src')]).toContain('title.txt');
    app.write({ 'src/title.txt': 'Basket' });
    await soon(served).toMatch(/"Basket",\s+1,/);
    app.write({ 'src/more.ts': app.read('test/local.ts') });
    await soon(served).toMatch(/"Basket",\s+2,/);
    app.edit('apollo-rxbus.config.ts', 'first', 'second');
    await soon(served).toContain('second');
  },
);

it('with generate alone, a lazy provider with @Receive is a chunk of its own in Vite', async () => {
  const app = createApp({
    'tsconfig.json': tsconfig({ experimentalDecorators: true }),
    'src/codecs.ts': APP['src/codecs.ts'],
    'src/xml.ts': APP['src/xml.ts'].replace('accessor ', ''),
    'src/main.ts': `import { Apollo } from 'apollo-rxbus';
      import { SubscriberBinderImpl } from './apollo.generated.js';
      import { codecs } from './factories.generated.js';
      const bus = new Apollo();
      bus.init(SubscriberBinderImpl.instance());
      void codecs.load('xml').then((xml) => { bus.bind(xml); bus.send('parse'); });`,
  });
  app.write({ 'package.json': '{ "type": "module", "sideEffects": false }' });
  await run(process.execPath, [`${REPOSITORY}/dist/codegen/entries/cli/main.js`, 'generate'], {
    cwd: app.root,
  });
  expect(existsSync(app.path('src/xml.lazy.generated.ts'))).toBe(true);
  await vite.build(viteConfig(app, []));
  expect(app.chunks()['main.js']).not.toContain('LAZY');
  expect(await app.run()).toEqual(['LAZY']);
});
