import { join } from 'node:path';
import apollo from 'apollo-rxbus/vite';
import type { Browser } from 'playwright-core';
import { createServer, type InlineConfig } from 'vite';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { createApp, type App, type Files } from '../bundlers/app.js';
import { launchChromium } from '../support/chromium.js';
import { REPOSITORY } from '../support/run.js';

let browser: Browser;

export function useChromium() {
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser.close());
}

/** Gives the page `bus`, `log` and a count of finished updates, then runs src/main. */
export const PAGE: Files = {
  'index.html': `<link rel="icon" href="data:,"><div id="root"></div><script type="module" src="/src/page.ts"></script>`,
  'src/page.ts': `import './probe'; import './main'; Object.assign(window, { ready: true });`,
  'src/probe.ts': `import { Apollo } from 'apollo-rxbus';
import { SubscriberBinderImpl } from './apollo.generated';
Apollo.get().init(SubscriberBinderImpl.instance());
Object.assign(window, { bus: Apollo.get(), log: [], updates: 0 });
import.meta.hot?.on('vite:afterUpdate', () => window.updates++);`,
};

/** Serves an app with the plugin, and opens it. */
export async function serve(files: Files, config: InlineConfig = {}) {
  const app = createApp({ ...PAGE, ...files });
  // What the router imports.
  app.link('node_modules/@tanstack', join(REPOSITORY, 'node_modules/@tanstack'));
  const server = await createServer({
    root: app.root,
    configFile: false,
    logLevel: 'silent',
    plugins: [apollo()],
    server: { port: 0 },
    ...config,
  });
  onTestFinished(() => server.close());
  await server.listen();
  return openDevPage(app, server.resolvedUrls!.local[0]!);
}

export async function openTab() {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  return page;
}

export async function openDevPage(app: App, url: string) {
  const page = await openTab();
  const errors: string[] = [];
  const warnings: string[] = [];
  let loads = 0;
  page.on('load', () => loads++);
  page.on('pageerror', (error) => errors.push(String(error)));
  page.on('console', (message) => {
    if (message.type() === 'error') errors.push(message.text());
    if (message.type() === 'warning') warnings.push(message.text());
  });
  const connected = page.waitForEvent(
    'console',
    (message) => message.text() === '[vite] connected.',
  );
  await page.goto(url);
  await connected;
  const ready = () => page.waitForFunction('window.ready');

  return {
    app,
    page,
    errors,
    warnings,
    ready,
    loads: () => loads,
    /** The calls that one event gives. */
    async send(tag = 'ping', data = 'undefined') {
      await ready();
      return page.evaluate<string[]>(`log.length = 0, bus.send('${tag}', ${data}), log`);
    },
    /** Edits a file, and checks that the page takes it with no reload and no error. */
    async update(name: string, from: string, to: string) {
      await ready();
      const before = { loads, updates: await page.evaluate<number>('log.length = 0, updates') };
      const reloaded = page.waitForEvent('load', { timeout: 0 }).catch(() => {});
      app.edit(name, from, to);
      await Promise.race([page.waitForFunction(`window.updates > ${before.updates}`), reloaded]);
      expect({ loads, errors }).toEqual({ loads: before.loads, errors: [] });
    },
    async updateByReload(name: string, from: string, to: string) {
      await ready();
      const reloaded = page.waitForEvent('load');
      app.edit(name, from, to);
      await reloaded;
    },
  };
}
