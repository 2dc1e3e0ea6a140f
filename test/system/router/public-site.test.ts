import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { startPublicSite } from './public-site.js';
import { openTab, type Site } from './site.js';

let browser: Browser;
let site: Site;

beforeAll(async () => {
  site = await startPublicSite();
  browser = await launchChromium();
});

afterAll(async () => {
  await browser?.close();
  site?.close();
});

const open = (path: string) => openTab(browser, site, path);
const FAILED = 'Something went wrong';
const FRAMES = 'new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))';
const IS_AT_MIDDLE = `Math.abs(router.current.page.shadowRoot.getElementById('middle')
  ?.getBoundingClientRect().top) < 1`;

test('a first load shows a page or a message, with no second load', async () => {
  const tab = await open('/app/');
  await tab.shows('Home', '/app/');
  const loads = [
    ['/orders/abc', 'Missing'],
    ['/orders/7?tab=nope', 'Missing'],
    ['/u/100%', 'Missing'],
    ['/orders/abc?bare', 'Page not found'],
    ['/u/100%?bare&own', 'Lost'],
    ['/half?own', 'half way'],
    ['/half', FAILED],
    ['/broken', FAILED],
  ];
  for (const [path, heading] of loads) {
    await tab.page.goto(`${site.origin}/app${path}`);
    await tab.shows(heading!, `/app${path}`);
  }
  expect(tab.documents).toHaveLength(1 + loads.length);
  expect(await tab.run('[document.title, errors]')).toEqual([
    FAILED,
    [expect.stringContaining('JSON')],
  ]);
  await Promise.all([tab.page.waitForEvent('load'), tab.page.getByText('Try again').click()]);
  await tab.page.goto(`${site.origin}/app/nowhere?bare`);
  await tab.page.getByText('Go to the home page').click();
  await tab.shows('Home', '/app/');
  expect(await tab.page.title()).toBe('Site');
});

test('links with an empty or a bad value, or to a page that redirects, stay in the app', async () => {
  const tab = await open('/app/');
  await tab.click('href="/app/orders/7?page="');
  await tab.shows('Order', '/app/orders/7?page=');
  expect(await tab.run('router.current.page.page')).toBe(1);
  for (const href of ['/app/orders/abc', '/app/releases/1.2', '/app/nowhere?file=a.pdf']) {
    await tab.click(`href="${href}"`);
    await tab.shows('Missing', href);
  }
  await tab.click('href="/app/u/ada.lovelace"');
  await tab.eventually('router.current.page.name').toBe('ada.lovelace');
  for (const file of ['main.ts', 'a.pdf']) {
    await tab.click(`href="/app/docs/${file}"`);
    await tab.eventually('router.current.page.path').toBe(file);
  }
  await tab.click('href="/app/orders/0"');
  await tab.shows('Home', '/app/');
  expect(tab.documents).toHaveLength(1);

  for (const href of ['/app/files/report.pdf#page=2', '/app/files/feed.xml']) {
    await tab.click(`href="${href}"`);
    await tab.shows('Server', href);
    await tab.page.goBack();
    await tab.shows('Home', '/app/');
  }
});

test('a page that draws and throws gives way to the old one, or to failed', async () => {
  const tab = await open('/app/search');
  await tab.run('scrollTo(0, 900)');
  for (const path of ['/half', '/eager', '/broken']) {
    expect((await tab.run(`router.open('${path}')`)).status).toBe('failed');
    await tab.shows('Search', '/app/search');
    expect([await tab.run('scrollY'), tab.documents.length]).toEqual([900, 1]);
  }

  await tab.page.goto(`${site.origin}/app/search?own`);
  await tab.run('started.then(() => scrollTo(0, 900))');
  await tab.click('href="/app/half"');
  await tab.shows('half way', '/app/half');
  expect(await tab.run('document.activeElement.localName')).toBe('h1');
  await tab.run('history.back()');
  await tab.shows('Search', '/app/search?own');
  expect(await tab.run('scrollY')).toBe(900);
});

test('a Lit page whose render throws gives way to the message', async () => {
  const tab = await open('/app/');
  // Lit tells the window too.
  await tab.run(`addEventListener('unhandledrejection', (event) => event.preventDefault())`);
  await tab.click('href="/app/crash"');
  await tab.shows(FAILED, '/app/crash');
  expect(await tab.run('errors')).toEqual(['Error: no render']);
  await tab.run('history.back()');
  await tab.shows('Home', '/app/');
});

test('a page that throws as it is connected gives way to the message, unless it has drawn', async () => {
  const tab = await open('/app/');
  // The browser tells the window too.
  await tab.page.addInitScript(`addEventListener('error', (event) => event.preventDefault())`);
  for (const path of ['/app/unplugged', '/app/unlit']) {
    await tab.page.goto(site.origin + path);
    await tab.shows(FAILED, path);
    await tab.eventually('errors').toEqual(['Error: no connection']);
  }
  expect(await tab.run(`router.open('/unplugged?drawn')`)).toEqual({ status: 'done' });
  await tab.shows('Unplugged', '/app/unplugged?drawn');
});

test('with no outlet, a Lit page is handed over without waiting for it to render', async () => {
  const tab = await open('/app/filter?loose');
  expect(await tab.run(`router.open('?q=a')`)).toEqual({ status: 'done' });
  await tab.run('document.body.append(router.current.page)');
  expect(await tab.page.textContent('output')).toBe('a');
});

test('neither a parameter nor a getter that throws gives a title', async () => {
  const tab = await open('/app/orders/7');
  for (const path of ['/books?title=Dune', '/pending']) {
    expect(await tab.run(`router.open('${path}')`)).toEqual({ status: 'done' });
    expect(await tab.page.title()).toBe('Site');
  }
});

test.each(['/app', '/hash.html#'])(
  'under %s, a search box keeps focus and scroll',
  async (base) => {
    const tab = await open(`${base}/search`);
    await tab.page.click('input');
    const before = await tab.run('[scrollY, history.length]');
    expect(before[0]).toBeGreaterThan(1000);
    await tab.page.keyboard.type('hello');
    await tab.shows('Search', `${base}/search?q=hello`);
    expect(await tab.run('[scrollY, history.length]')).toEqual(before);
    expect(await tab.run('[document.activeElement.value, document.title]')).toEqual([
      'hello',
      'hello',
    ]);
    await tab.run(`router.go('/search', { q: 'more' }).then(() => scrollTo(0, 50))`);
    await tab.run('history.back()');
    await tab
      .eventually(`[document.querySelector('output').value, scrollY]`)
      .toEqual(['hello', before[0]]);
    await tab.page.reload();
    await tab.eventually(`document.querySelector('input')?.value`).toBe('hello');
  },
);

test('keep does that for a Lit page', async () => {
  const tab = await open('/app/');
  await tab.run(`router.go('/filter')`);
  await tab.page.keyboard.type('hello');
  await tab.eventually('document.title').toBe('Filter hello');
  expect([await tab.page.inputValue('input'), await tab.page.textContent('output')]).toEqual([
    'hello',
    'hello',
  ]);
});

test("a page's own update, shown and title are left alone, as is Lit's update", async () => {
  const tab = await open('/app/orders/7');
  for (const path of ['/released?n=', '/article?x=']) {
    await tab.run(`router.open('${path}1').then(() => void (window.before = router.current.page))`);
    expect(await tab.run(`router.open('${path}2', { replace: true })`)).toEqual({ status: 'done' });
    expect(await tab.run('router.current.page === before')).toBe(false);
    expect(await tab.run('[before.calls ?? before.updates, document.title]')).toEqual(
      path.includes('article') ? [[true], 'Article'] : [[], 'By hand'],
    );
  }
  expect(await tab.run('[...errors, ...warnings]')).toEqual([]);
});

test('a view field that is read in enter is named, with the way out', async () => {
  const tab = await open('/app/early');
  const message = expect.stringMatching(
    /Early\d*\.heading is undefined in enter\(\).* in shown\(\)/,
  );
  expect(await tab.run('[errors, warnings]')).toEqual([[message], []]);
  await tab.run(`router.open('?careful')`);
  expect(await tab.run('[warnings, router.current.page.heading.localName]')).toEqual([
    [message],
    'h1',
  ]);
});

test('a Lit page has its fragment, its fields, the focus and its scroll', async () => {
  const tab = await open('/app/article#middle');
  expect(await tab.run(IS_AT_MIDDLE)).toBe(true);
  expect(await tab.run('router.current.page.dataset.heading')).toBe('Article');
  await tab.page.getByText('Up').click();
  await tab.eventually(IS_AT_MIDDLE).toBe(true);
  await tab.run(`scrollTo(0, 1500); router.go('/')`);
  await tab.run('history.back()');
  await tab.eventually('scrollY').toBe(1500);
  expect(await tab.run('router.current.page.shadowRoot.activeElement.localName')).toBe('h1');
  await tab.page.reload();
  await tab.eventually('scrollY').toBe(1500);
});

test('a page that draws later still is scrolled then, unless it has been left', async () => {
  const tab = await open('/app/article?late#middle');
  const load = () => tab.run(`${FRAMES}.then(() => (router.current.page.isLoaded = true))`);
  await load();
  await tab.eventually(IS_AT_MIDDLE).toBe(true);
  await tab.run(`scrollTo(0, 1500); router.go('/')`);
  await tab.run('history.back()');
  await tab.eventually('router.current.path').toBe('/article');
  await load();
  await tab.eventually('scrollY').toBe(1500);

  await tab.run(`router.go('/').then(() => history.back())`);
  await tab.eventually('router.current.path').toBe('/article');
  expect(await tab.run(`router.go('/search').then(() => ${FRAMES}).then(() => scrollY)`)).toBe(0);
});

test('nor is it scrolled once the user has scrolled', async () => {
  const tab = await open('/app/');
  await tab.run(`document.body.style.minHeight = '1500px'; router.open('/article?late#middle')`);
  await tab.page.mouse.wheel(0, 100);
  await tab.eventually('scrollY').toBe(100);
  await tab.run(`${FRAMES}.then(() => (router.current.page.isLoaded = true))`);
  expect(await tab.run(`${FRAMES}.then(() => scrollY)`)).toBe(100);
});

test('the title follows the page, is no tooltip, and does not outlive it', async () => {
  const tab = await open('/app/orders/7');
  const state = `[document.title, router.current.page.title, document.querySelector('main [title]')]`;
  expect(await tab.run(state)).toEqual(['Order 7', 'Order 7', null]);
  await tab.run(`window.order = router.current.page; order.title = 'Shipped'`);
  expect(await tab.run(state)).toEqual(['Shipped', 'Shipped', null]);
  await tab.run(`router.go('/').then(() => (order.title = 'Stale'))`);
  expect(await tab.page.title()).toBe('Site');
  for (const path of ['/manual', '/manual?again']) {
    await tab.run(`router.open('${path}')`);
    expect(await tab.page.title()).toBe('Manual by hand');
  }
  await tab.run(`router.go('/')`);
  expect(await tab.page.title()).toBe('Site');
  await tab.run(`router.go('/article').then(() => (router.current.page.title = 'Read'))`);
  await tab.eventually('document.title').toBe('Read');
  await tab.run('router.stop()');
  expect(await tab.page.title()).toBe('Site');
});

test.each(['/app', '/hash.html#'])('under %s, links to the page are marked', async (base) => {
  const tab = await open(`${base}/orders/7?page=2`);
  const paths = ['/', '/orders/7/', '/orders/7?page=2', '/orders/7?page=3', '/orders/7#top'];
  const links = paths.map((path) => `<a href="${base}${path}">${path}</a>`).join('');
  const marked = () => expect.poll(() => tab.page.locator('[aria-current=page]').allTextContents());
  await tab.run(`window.nav = document.querySelector('nav');
    nav.innerHTML = '${links}<a href="#">#</a><a href="${base}/" aria-current="true">own</a><x-menu>'`);
  await marked().toEqual(['/orders/7/', '/orders/7?page=2']);
  await tab.run(`router.go('/')`);
  await marked().toEqual(['/']);
  await tab.run(`customElements.define('x-menu', class extends HTMLElement {
    root = Object.assign(this.attachShadow({ mode: 'open' }), { innerHTML: '<a href="${base}/">menu</a>' });
  })`);
  await marked().toEqual(['/', 'menu']);
  await tab.run(`nav.lastChild.root.innerHTML = '<p><a href="${base}/">later</a></p>';
    nav.firstChild.href = '${site.otherOrigin}${base}/'`);
  await marked().toEqual(['later']);
  await tab.run('router.stop()');
  expect(await tab.page.locator('[aria-current]').allTextContents()).toEqual(['own']);
});
