import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser, BrowserContext, BrowserContextOptions, Page } from 'playwright-core';
import { build, createServer, preview } from 'vite';
import { afterAll, beforeAll } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { openPage } from '../support/page.js';
import { REPOSITORY } from '../support/run.js';

const config = { root: join(REPOSITORY, 'demo', 'web'), logLevel: 'warn' } as const;
const address = { host: '127.0.0.1', port: 0 };

const SERVERS = {
  development: async (cacheDir: string) =>
    (await createServer({ ...config, cacheDir, server: address })).listen(),
  production: async (outDir: string) => {
    await build({ ...config, build: { outDir, emptyOutDir: true } });
    return preview({ ...config, build: { outDir }, preview: address });
  },
};

/** Serves the demo for the tests around the call, and gives the way to open it in a new profile. */
export function serveShop(mode: keyof typeof SERVERS) {
  let folder: string, browser: Browser, server: Awaited<ReturnType<(typeof SERVERS)[typeof mode]>>;

  beforeAll(async () => {
    browser = await launchChromium();
    folder = await mkdtemp(join(tmpdir(), 'apollo-rxbus-'));
    server = await SERVERS[mode](folder);
  });

  afterAll(async () => {
    await browser?.close();
    await server?.close();
    if (folder) await rm(folder, { recursive: true, force: true });
  });

  async function openTab(context: BrowserContext, path = '/') {
    const page = await openPage(context, new URL(path, server.resolvedUrls!.local[0]).href);
    await page.locator('#page h2').first().waitFor();
    return { ...partsOf(page), openTab: () => openTab(context) };
  }
  return async (path?: string, options?: BrowserContextOptions) => {
    const context = await browser.newContext(options);
    const isElsewhere = ({ href }: URL) => !href.startsWith(server.resolvedUrls!.local[0]!);
    await context.route(isElsewhere, (route) => route.abort());
    // The development server sends more modules than the default of 250.
    await context.addInitScript(() => performance.setResourceTimingBufferSize(10_000));
    return openTab(context, path);
  };
}

function partsOf(page: Page) {
  const button = (name: string | RegExp) => page.getByRole('button', { name });
  const link = (name: string | RegExp) => page.getByRole('link', { name });
  return {
    page,
    button,
    link,
    path: () => new URL(page.url()).pathname,
    cartLink: link(/^Cart/),
    checkout: page.getByRole('region', { name: 'Checkout' }),
    mountSwitch: (name: string) => page.getByRole('switch', { name }),
    untilBadge: (count: number) => link(new RegExp(`^Cart ${count}$`)).waitFor(),
    hasDownloaded: (pattern: RegExp) =>
      page.evaluate(async (wanted) => {
        const urls = performance.getEntriesByType('resource').map(({ name }) => name);
        const files = await Promise.all(urls.map(async (url) => (await fetch(url)).text()));
        return files.some((file) => wanted.test(file));
      }, pattern),
    untilText: (text: string) => page.getByText(text, { exact: true }).first().waitFor(),
    /** The events or values in one of the inspector's lists, each with its marks and payload. */
    async rows(list: string) {
      await page.getByRole('radio', { name: list === 'Dead' ? 'Sticky' : 'Dead' }).check();
      await page.getByRole('radio', { name: list }).check();
      return page
        .getByRole('list', { name: list })
        .getByRole('listitem')
        .evaluateAll((rows) =>
          rows.map((row) =>
            [...row.querySelectorAll(':scope > .head > :is(b, small), :scope > code')]
              .map((part) => part.textContent)
              .join(' '),
          ),
        );
    },
  };
}
