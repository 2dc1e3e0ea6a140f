import { pathToFileURL } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import type { TestProject } from '../../codegen/support/project.js';
import { launchChromium } from '../support/chromium.js';
import { openPage } from '../support/page.js';
import { appOf, AWKWARD_TAGS, awkwardApp, graphOf, largeApp, routedApp } from './apps.js';

let browser: Browser;
beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

function write(app: TestProject) {
  graphOf(app, '--out', 'flow.html');
  return pathToFileURL(app.path('flow.html')).href;
}

/** The test fails if the page asks for anything but itself. */
async function open(url: string) {
  const context = await browser.newContext({ offline: true });
  const requests = new Set<string>();
  context.on('request', (request) => requests.add(request.url().split('#')[0]!));
  onTestFinished(() => expect([...requests]).toEqual([url.split('#')[0]]));
  return openPage(context, url);
}

const textsOf = (page: Page, selector: string) => page.locator(selector).allTextContents();
const titleOf = (page: Page) => page.locator('#title').textContent();
const poll = (read: () => Promise<unknown>) => expect.poll(read, { timeout: 20_000 });

test('awkward tags stay text, and each can be linked to', async () => {
  const page = await open(write(awkwardApp()));
  const names = await textsOf(page, '#tags code');
  expect(names).toEqual(expect.arrayContaining([...AWKWARD_TAGS, 'line\\u000abreak']));
  for (const [at, name] of names.entries()) {
    await page.locator('svg a').nth(at).dispatchEvent('click');
    await poll(() => titleOf(page)).toBe(name);
    await page.keyboard.press('Escape');
  }
  expect(await page.title()).toBe('Event flow');
  expect(await page.locator('img, b, i').count()).toBe(0);
});

test('a durable handler is marked, and found by its name, which stays text', async () => {
  const source = `bus.on('a', () => {}, { durable: '<b>bill</b>' }); bus.on('other', () => {});`;
  const page = await open(write(appOf({ 'a.ts': source })));
  expect(await textsOf(page, '.arrow.durable text')).toEqual(['durable']);
  await page.locator('#search').fill('bill');
  await poll(() => textsOf(page, '#tags code')).toEqual(['a']);
  await page.locator('#tags li').click();
  await poll(() => textsOf(page, '#details li span')).toEqual(['on · durable <b>bill</b>']);
});

test('an empty project says so', async () => {
  const page = await open(write(appOf({ 'a.ts': '' })));
  expect(await page.locator('#stage').textContent()).toContain('nothing yet');
});

test('a long chain is drawn downwards, and needs no scrolling sideways', async () => {
  const links = Array.from(
    { length: 10 },
    (_, at) => `bus.on('step.${at}', () => bus.send('step.${at + 1}'));`,
  );
  const page = await open(write(appOf({ 'a.ts': links.join('\n') })));
  const { width, height } = (await page.locator('svg').boundingBox())!;
  expect(width).toBeLessThan(height);
  expect(await page.locator('#stage').evaluate((it) => it.scrollWidth - it.clientWidth)).toBe(0);
});

test('a drawing can be zoomed by keyboard', async () => {
  const page = await open(write(appOf({ 'a.ts': `bus.send('a');` })));
  const width = async () => (await page.locator('svg').boundingBox())!.width;
  const fitted = await width();
  await page.keyboard.press('+');
  expect(await width()).toBeCloseTo(fitted * 1.25, 0);
  await page.keyboard.press('0');
  expect(await width()).toBe(fitted);
});

test('the routes are listed, with links to what their pages receive', async () => {
  const page = await open(write(routedApp()));
  await page.getByRole('button', { name: '2 routes' }).click();
  expect(await textsOf(page, '.routes td')).toEqual([
    ...['/', 'HomePage', '', 'src/home.ts:3'],
    ...['/orders/:id', 'OrderPage', 'order.paid', 'src/order.ts:3'],
  ]);
  await page.getByRole('link', { name: 'order.paid' }).click();
  await poll(() => titleOf(page)).toBe('order.paid');
  await page.keyboard.press('Escape');
  expect(await titleOf(page)).toBe('Routes');
});

test('tags with no dots are grouped by folder', async () => {
  const page = await open(write(largeApp((area, verb) => `on_${area}_${verb}`)));
  expect(await page.locator('.groups section').count()).toBe(25);
  await page.getByRole('link', { name: 'src/cart/', exact: true }).click();
  await poll(() => page.locator('svg a').count()).toBeGreaterThanOrEqual(15);
});

describe('with 500 tags', () => {
  let url: string;
  beforeAll(() => void (url = write(largeApp())));

  test('it opens with groups, and draws the one that is chosen', async () => {
    const page = await open(url);
    expect(await page.locator('#summary').textContent()).toBe('500 tags, 20 orphans');
    expect(await page.locator('.chip').count()).toBe(500);
    expect(await page.locator('.chip.orphan').count()).toBe(20);
    await page.getByRole('link', { name: 'cart', exact: true }).press('Enter');
    await poll(() => page.locator('svg a').count()).toBe(20);
    await page.goBack();
    await poll(() => titleOf(page)).toBe('All tags');
  });

  test('it filters by orphans, and searches functions and files too', async () => {
    const page = await open(url);
    await page.getByLabel('Orphans only').check();
    expect(await page.locator('svg a.orphan').count()).toBe(20);
    await page.getByRole('combobox').fill('CART-service');
    expect(await textsOf(page, '#tags code')).toEqual(['cart.loaded']);
    await page.getByRole('combobox').fill('nothing like it');
    expect(await page.locator('#stage').textContent()).toBe('No tag matches.');
  });

  test('the keyboard finds a tag, which shows its neighbours and survives a reload', async () => {
    const page = await open(url);
    await page.keyboard.press('/');
    await page.keyboard.type('cart.retr');
    await page.keyboard.press('ArrowDown');
    await page.reload();
    expect(await titleOf(page)).toBe('cart.retried');
    expect(await textsOf(page, 'svg a .title')).toEqual([
      'cart.retried',
      'billing.retried',
      'catalog.retried',
    ]);
    expect(await textsOf(page, '#details code')).toEqual([
      'src/billing/billing-service.ts:19',
      'src/cart/cart-service.ts:18',
      'src/cart/cart-service.ts:19',
    ]);
    await page.locator('svg a').last().press('Enter');
    await poll(() => titleOf(page)).toBe('catalog.retried');
    await page.keyboard.press('Escape');
    await page.keyboard.press('Escape');
    expect(await page.getByRole('option').count()).toBe(500);
  });
});
