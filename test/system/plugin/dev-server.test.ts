import { rmSync } from 'node:fs';
import apollo from 'apollo-rxbus/vite';
import { build, createServer, preview } from 'vite';
import { expect, it, onTestFinished } from 'vitest';
import { createApp } from '../bundlers/app.js';
import { openTab, PAGE, serve, useChromium } from './dev-page.js';

useChromium();

const PANEL = `import { Receive } from 'apollo-rxbus';
export class Panel { @Receive('ping') ping() { log.push('v1'); } }`;
const MAIN = `import { Panel } from './panel'; bus.bind(new Panel()); import.meta.hot?.accept();`;

const overlayOf = ({ page }: Awaited<ReturnType<typeof serve>>) =>
  page.locator('vite-error-overlay');

it('shows a diagnostic in the overlay until it is mended', async () => {
  const dev = await serve({ 'src/panel.ts': PANEL, 'src/main.ts': MAIN });
  await dev.ready();
  dev.app.edit('src/panel.ts', 'ping()', 'static ping()');
  await overlayOf(dev)
    .getByText(/panel\.ts:2:22 - error static-member/)
    .waitFor();

  dev.app.write({ 'src/panel.ts': PANEL.replace('v1', 'v2') });
  await overlayOf(dev).waitFor({ state: 'detached' });
  await expect.poll(() => dev.send(), { timeout: 30_000 }).toEqual(['v2']);
});

it('shows one that was there at the start, in a file that the page does not load', async () => {
  const dev = await serve({
    'src/apollo.generated.ts': '',
    'src/probe.ts': '',
    'src/main.ts': '',
    'src/later.ts': PANEL.replace("'ping'", "''"),
  });
  await overlayOf(dev)
    .getByText(/later\.ts:2:31 - error empty-tag/)
    .waitFor();
  rmSync(dev.app.path('src/later.ts'));
  await overlayOf(dev).waitFor({ state: 'detached' });
  expect(dev.app.read('src/apollo.generated.ts')).toContain('SubscriberBinderImpl');
});

it('writes new types with no reload, and writes a deleted file again', async () => {
  const dev = await serve({ 'src/panel.ts': PANEL, 'src/main.ts': MAIN });
  const generated = () =>
    expect.poll(() => dev.app.read('src/apollo.generated.ts'), { timeout: 30_000 });
  await dev.ready();
  dev.app.write({ 'src/new/extra.ts': PANEL.replace("'ping'", "'extra'") });
  await generated().toContain("'extra'");
  rmSync(dev.app.path('src/apollo.generated.ts'));
  await generated().toContain("'extra'");
  await dev.update('src/panel.ts', 'v1', 'v2');
  expect(dev.loads()).toBe(1);
});

it('binds a pre-bundled dependency that ships its source', async () => {
  const dev = await serve({
    'node_modules/raw/package.json': '{ "name": "raw", "type": "module", "exports": "./index.ts" }',
    'node_modules/raw/index.ts': PANEL,
    'src/main.ts': MAIN.replace('./panel', 'raw'),
  });
  expect(await dev.send()).toEqual(['v1']);
  expect(dev.app.read('node_modules/.vite/deps/raw.js')).toContain('apollo-rxbus:1');
});

it('takes hot updates under a base path', async () => {
  const dev = await serve({ 'src/panel.ts': PANEL, 'src/main.ts': MAIN }, { base: '/shop/' });
  await dev.update('src/panel.ts', 'v1', 'v2');
  expect(await dev.send()).toEqual(['v2']);
  await dev.update('src/main.ts', 'bus.bind(new Panel());', '');
  expect(dev.warnings).toEqual([expect.stringContaining('/shop/src/main.ts')]);
});

it('binds in a worker, in development and in a build', async () => {
  const files = {
    'src/panel.ts': PANEL.replace('log.push', 'postMessage'),
    'src/worker.ts': `import { Apollo } from 'apollo-rxbus'; import { Panel } from './panel';
      Apollo.get().bind(new Panel()); Apollo.get().send('ping');`,
    'src/main.ts': `new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' })
      .onmessage = ({ data }) => (window.answer = data);`,
  };
  const dev = await serve(files);
  expect(await (await dev.page.waitForFunction('window.answer')).jsonValue()).toBe('v1');

  const app = createApp({ ...PAGE, ...files });
  const config = { root: app.root, configFile: false, logLevel: 'silent' } as const;
  await build({ ...config, plugins: [apollo()] });
  const server = await preview({ ...config, preview: { port: 0 } });
  onTestFinished(() => server.close());
  const page = await openTab();
  await page.goto(server.resolvedUrls!.local[0]!);
  expect(await (await page.waitForFunction('window.answer')).jsonValue()).toBe('v1');
});

it('leaves a classic service worker as it is, and a class that is sent to a worker as text', async () => {
  const dev = await serve({
    'sw.js': `class Store { name = 'service worker'; }
      onmessage = ({ source }) => source.postMessage(new Store().name);`,
    'src/main.ts': `export class Job { name = 'worker'; }
      const code = new Blob([Job + '; postMessage(new Job().name)']);
      new Worker(URL.createObjectURL(code)).onmessage = ({ data }) => log.push(data);
      navigator.serviceWorker.onmessage = ({ data }) => log.push(data);
      await navigator.serviceWorker.register('/sw.js');
      (await navigator.serviceWorker.ready).active.postMessage('');`,
  });
  await expect
    .poll(() => dev.page.evaluate('log.sort()'), { timeout: 30_000 })
    .toEqual(['service worker', 'worker']);
  expect(await dev.page.evaluate(`fetch('/sw.js').then((it) => it.text())`)).not.toContain(
    'apollo',
  );
});

it('binds in modules that the server loads for rendering, with no hot code', async () => {
  const app = createApp({ 'src/panel.ts': PANEL });
  const server = await createServer({
    root: app.root,
    configFile: false,
    plugins: [apollo()],
    server: { middlewareMode: true, ws: false },
  });
  onTestFinished(() => server.close());
  const { Panel } = await server.ssrLoadModule('/src/panel.ts');
  expect(Panel['apollo-rxbus:1']()).toMatchObject([{ method: 'ping', options: { tag: 'ping' } }]);
  expect(String(Panel)).not.toContain('definitions');
});
