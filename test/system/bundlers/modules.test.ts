import apollo from 'apollo-rxbus/vite';
import * as esbuild from 'esbuild';
import { rollup } from 'rollup';
import { build, type Plugin } from 'vite';
import { describe, expect, it } from 'vitest';
import { createApp, tsconfig, type App } from './app.js';
import { bundlers, esbuildConfig, rollupConfig, viteConfig } from './bundlers.js';
import { SHOP, SHOP_OUTPUT } from './shop.js';

const panel = (text: string) => `import { Receive } from 'apollo-rxbus';
export class Panel { @Receive('a') on(n: number) { console.log('${text}', n); } }`;

const mainFor = (...specifiers: string[]) =>
  [
    `import { Apollo } from 'apollo-rxbus'; const bus: any = Apollo.get();`,
    ...specifiers.map(
      (it, at) => `import { Panel as P${at} } from '${it}'; bus.bind(new P${at}());`,
    ),
    `bus.send('a', 1); bus.send('a', 'not a number');`,
  ].join('\n');

const buildAfter = (app: App, earlier: Omit<Plugin, 'name'>) =>
  build(viteConfig(app, [{ name: 'earlier', enforce: 'pre', ...earlier }, apollo()]));

describe('after another plugin', () => {
  it('binds the code that it is given, and takes the types from disk', async () => {
    const app = createApp(SHOP);
    await buildAfter(app, {
      transform: (code, id) =>
        id.endsWith('cart.ts') ? `/* moved */ ${code.replace('cart.paid', 'other')}` : null,
    });
    expect((await app.run()).slice(0, 2)).toEqual(['added tea', 'LAZY ada']);
    expect(app.read('src/apollo.generated.ts')).not.toContain('other');
  });

  it('binds a module that is not on disk', async () => {
    const app = createApp({ 'src/main.ts': mainFor('made-up') });
    const id = app.path('src/made-up.ts');
    await buildAfter(app, {
      resolveId: (source) => (source === 'made-up' ? id : null),
      load: (wanted) => (wanted === id ? panel('made up') : null),
    });
    expect(await app.run()).toEqual(['made up 1']);
  });

  it.each(['es2022', 'esnext'])('fails if that one has compiled to %s', async (target) => {
    const app = createApp({ 'src/panel.ts': panel(''), 'src/main.ts': mainFor('./panel.js') });
    const transform = async (code: string, id: string) =>
      id.endsWith('.ts') ? (await esbuild.transform(code, { loader: 'ts', target })).code : null;
    await expect(buildAfter(app, { transform })).rejects.toThrow(
      /panel\.ts:2:22 - error already-compiled/,
    );
  });

  it('accepts that it is a second one of ours', async () => {
    const app = createApp(SHOP);
    await build(viteConfig(app, [apollo(), apollo()]));
    expect(await app.run()).toEqual(SHOP_OUTPUT);
  });
});

describe('which modules are bound', () => {
  it('takes ids with a query, and leaves ?raw as text', async () => {
    const app = createApp({
      'src/panel.ts': panel('query'),
      'src/main.ts': `${mainFor('./panel.ts?copy')}
        import text from './panel.ts?raw'; console.log(text.includes('@Rec' + 'eive'));`,
    });
    await bundlers.vite!.build(app);
    expect(await app.run()).toEqual(['query 1', 'true']);
  });

  it('takes the source of a workspace package and of an installed one, whatever `include` says', async () => {
    const manifest = '{ "name": "kit", "type": "module", "exports": "./index.ts" }';
    const app = createApp({
      'packages/kit/package.json': manifest,
      'packages/kit/index.ts': panel('workspace'),
      'node_modules/raw/package.json': manifest.replace('kit', 'raw'),
      'node_modules/raw/index.ts': panel('installed'),
      'src/own.ts': panel('own'),
      'src/main.ts': mainFor('kit', 'raw', './own.js'),
    });
    app.link('node_modules/kit', app.path('packages/kit'));
    const plugin = apollo({ include: 'src/nothing', out: 'types/events.ts' });
    await build({ ...viteConfig(app, plugin), ssr: { noExternal: ['raw'] } });
    expect(await app.run()).toEqual(['workspace 1', 'installed 1', 'own 1']);
    expect(app.read('types/events.ts')).not.toContain("'a'");
  });

  it.each(['vue', 'svelte'])(
    'fails on a decorator in a .%s script, and not on its markup',
    async (kind) => {
      const app = createApp({
        [`src/App.${kind}`]: `<p>Write @Receive('a')</p>\n<script lang="ts" generic="T extends A<B>">\n${panel('')}\n</script>`,
        'src/main.ts': `import './App.${kind}';`,
      });
      const message = await bundlers.vite!.build(app).then(String, String);
      expect(message.match(/\d+:\d+ - error embedded-script/g)).toEqual([
        '4:22 - error embedded-script',
      ]);
    },
  );
});

describe('several builds in one process', () => {
  it('keeps projects apart', async () => {
    const apps = ['one', 'two'].map((name) =>
      createApp({ 'src/panel.ts': panel(name), 'src/main.ts': mainFor('./panel.js') }),
    );
    await Promise.all(apps.map((app) => bundlers.vite!.build(app)));
    expect(await Promise.all(apps.map((app) => app.run()))).toEqual([['one 1'], ['two 1']]);
  });

  it("sees a change between two builds that share the plugin and Rollup's cache", async () => {
    const app = createApp(SHOP);
    const config = rollupConfig(app);
    const { cache } = await rollup(config);
    app.edit('src/amount.ts', 'number', 'string');
    await (await rollup({ ...config, cache })).write(config.output);
    expect(await app.run()).toContain('paid five');
  });

  it('lets a later esbuild plugin resolve and load the entry', async () => {
    const app = createApp({ 'src/panel.ts': panel('later') });
    const config = esbuildConfig(app);
    config.plugins.push({
      name: 'later',
      setup(build) {
        build.onResolve({ filter: /main\.ts$/ }, () => ({ path: 'main', namespace: 'later' }));
        build.onLoad({ filter: /./, namespace: 'later' }, () => ({
          contents: mainFor('./src/panel.js'),
          loader: 'ts',
          resolveDir: app.root,
        }));
      },
    });
    await esbuild.build(config);
    expect(await app.run()).toEqual(['later 1']);
  });

  it('recovers from a broken tsconfig', async () => {
    const app = createApp({ ...SHOP, 'tsconfig.json': '{ "extends": "./missing.json" }' });
    const context = await esbuild.context({ ...esbuildConfig(app), tsconfigRaw: '{}' });
    const first = await context.rebuild().then(String, String);
    app.write({ 'tsconfig.json': tsconfig() });
    await context.rebuild().finally(() => context.dispose());
    expect(first).toContain('broken-tsconfig');
    expect(await app.run()).toEqual(SHOP_OUTPUT);
  });
});

it.each([
  ['src', /options must be an object/],
  [{ output: 'a.ts' }, /no option "output"; use one of project, out, include/],
  [{ out: 'a.d.ts' }, /"out" must be/],
  [{ include: [/src/] }, /"include" must be/],
])('refuses the options %o', (options, message) => {
  expect(() => apollo(options as never)).toThrow(message);
});
