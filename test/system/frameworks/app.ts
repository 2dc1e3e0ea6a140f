import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { preview, type PreviewServer } from 'vite';
import { afterAll, beforeAll, expect } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { openPage } from '../support/page.js';
import { installFixture, type Project } from '../support/project.js';

/** Installs, builds and serves a fixture for the tests of one file. */
export function builtApp(name: string, env = process.env) {
  let project: Project, server: PreviewServer, browser: Browser;

  beforeAll(async () => {
    browser = await launchChromium();
    project = await installFixture(join(import.meta.dirname, 'fixtures', name), env);
    await project.run('npm', 'run', 'build');
    const address = { host: '127.0.0.1', port: 0 };
    server = await preview({ root: project.directory, configFile: false, preview: address });
  });

  afterAll(async () => {
    await browser?.close();
    await server?.close();
    await project?.remove();
  });

  return {
    run: (program: string, ...args: string[]) => project.run(program, ...args),
    open: async (query = '') =>
      openPage(await browser.newContext(), server.resolvedUrls!.local[0] + query),
  };
}

/** Sends a quantity of 1 on the page's bus, and tells whether any receiver took it. */
export function send(page: Page, tag: string) {
  return page.evaluate((tag) => {
    const { bus } = window as any;
    let received = true;
    const watch = bus.deadEvents.subscribe(() => (received = false));
    bus.send(tag, 1);
    watch.unsubscribe();
    return received;
  }, tag);
}

export async function untilObserved(page: Page, tag: string, observed = true) {
  await page.waitForFunction(
    ([tag, observed]) => (window as any).bus.hasObservers(tag) === observed,
    [tag, observed],
  );
}

export async function expectText(page: Page, text: string) {
  await page.getByText(text, { exact: true }).waitFor();
}

/** The count shows one call while mounted, none after removal, and one after a second mount. */
export async function expectLifecycle(page: Page, { keepsCount = false } = {}) {
  const toggle = async (mounted: boolean) => {
    await page.getByRole('button', { name: 'Mount or remove' }).click();
    await untilObserved(page, 'cart.add', mounted);
  };
  await toggle(true);
  await send(page, 'cart.add');
  await expectText(page, '1 in the cart');

  await toggle(false);
  expect(await send(page, 'cart.add')).toBe(false);

  await toggle(true);
  await send(page, 'cart.add');
  await expectText(page, `${keepsCount ? 2 : 1} in the cart`);
}
