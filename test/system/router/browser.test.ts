import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { openTab, startSite, type Site } from './site.js';

let browser: Browser;
let site: Site;

beforeAll(async () => {
  site = await startSite();
  browser = await launchChromium();
});

afterAll(async () => {
  await browser?.close();
  site?.close();
});

const open = (path: string) => openTab(browser, site, path);

describe.each([
  ['browserHistory, under a base', '/app'],
  ['hashHistory', '/hash.html?from=mail#'],
])('%s', (_name, base) => {
  /** A tab that has been to the home page, and then to each of these users. */
  async function afterUsers(...names: string[]) {
    const tab = await open(`${base}/`);
    for (const name of names) await tab.run(`router.go('/users/:name', { name: '${name}' })`);
    return tab;
  }

  test('links, Back and Forward load no document, and a reload keeps the parameter', async () => {
    const tab = await open(base.replace('#', ''));
    const name = '100% a/b é ?#';
    const href = await tab.run(`router.href('/users/:name', { name: '${name}' })`);
    expect(href).toBe(`${base}/users/${encodeURIComponent(name)}`);
    await tab.click(`href="${href}"`);
    await tab.shows('User', href);
    await tab.run('history.back()');
    await tab.shows('Home', `${base}/`);
    await tab.run('history.forward()');
    await tab.shows('User', href);
    // Its sticky receiver has heard of its own route, and not of the one before.
    expect(await tab.run('router.current.page.dataset.heard')).toBe(`${href} `);
    expect(tab.documents).toHaveLength(1);
    await tab.page.reload();
    await tab.eventually('router.current?.page.name').toBe(name);
    await tab.run(`router.open('?tab=2')`);
    await tab.shows('User', `${href}?tab=2`);
  });

  test('of two Backs during an async interceptor, the latest wins', async () => {
    const tab = await afterUsers('a', 'b', 'c');
    await tab.run(`window.asked = []; router.intercept(() => new Promise((go) => asked.push(go)))`);
    for (const count of [1, 2]) {
      await tab.run('history.back()');
      await tab.eventually('asked.length').toBe(count);
    }
    await tab.run('asked[0](false); asked[1]()');
    await tab.eventually('router.current.page.name').toBe('a');
    await tab.shows('User', `${base}/users/a`);
  });

  test('a refusal restores the URL and keeps the history, also across a fragment', async () => {
    const tab = await afterUsers('a', 'b');
    await tab.click('href="#é"');
    await tab.shows('User', `${base}/users/b#%C3%A9`);
    await tab.run(`router.open('/users/c')`);
    const length = await tab.run('history.length');
    await tab.run(`window.asked = []; void (window.allow = router.intercept(
      () => new Promise((go) => asked.push(go))))`);
    for (const count of [1, 2]) {
      await tab.run(`history.go(-${count})`);
      await tab.eventually('asked.length').toBe(count);
    }
    await tab.run('asked[1](false)');
    await tab.shows('User', `${base}/users/c`);
    await tab.run('allow(); history.back()');
    await tab.eventually('router.current.href').toBe(`${base}/users/b#%C3%A9`);
    expect([await tab.run('history.length'), await tab.run('errors')]).toEqual([length, []]);
  });

  test('a navigation that begins while a refusal is being undone comes after it', async () => {
    const tab = await afterUsers('a', 'b');
    await tab.run(`const allow = router.intercept(() => {
      allow();
      setTimeout(() => router.open('/login'));
      return false;
    });
    history.back()`);
    await tab.shows('Login', `${base}/login`);
    await tab.run('history.back()');
    await tab.shows('User', `${base}/users/b`);
  });

  test('a deep link is resumed after a login, even across a reload', async () => {
    const tab = await open(`${base}/admin?x=1`);
    await tab.shows('Login', `${base}/login`);
    await tab.page.reload();
    await tab.run(`started.then(() => ((sessionStorage.user = 'ada'), router.resume()))`);
    await tab.shows('Admin', `${base}/admin?x=1`);
  });

  test('a missing chunk gets one full load of the destination, then an error', async () => {
    const tab = await open(`${base}/`);
    const [chunk] = [...site.scripts].find(([, text]) => text.includes('<h1>User'))!;
    await tab.page.route(site.origin + chunk, (route) => route.fulfill({ status: 404 }));
    await Promise.all([tab.page.waitForEvent('load'), tab.click(`href="${base}/users/a"`)]);
    expect(await tab.run('started.then(({ status }) => status)')).toBe('failed');
    expect(await tab.run('errors')).toEqual([expect.stringContaining('Failed to fetch')]);
    expect((await tab.run(`router.open('/users/a')`)).status).toBe('failed');
    expect([tab.page.url(), tab.documents.length]).toEqual([`${site.origin}${base}/users/a`, 2]);
    await tab.run('history.back()');
    await tab.shows('Home', `${base}/`);
  });

  test('the full load shows the page if the new document finds its chunk', async () => {
    const tab = await open(`${base}/`);
    const [chunk] = [...site.scripts].find(([, text]) => text.includes('<h1>User'))!;
    await tab.page.route(site.origin + chunk, (it) => it.fulfill({ status: 404 }), { times: 1 });
    await Promise.all([tab.page.waitForEvent('load'), tab.click(`href="${base}/users/a"`)]);
    await tab.shows('User', `${base}/users/a`);
    expect(await tab.run('errors')).toEqual([]);
  });

  test('a new page starts at the top with the focus; Back and a reload restore scroll', async () => {
    const tab = await open(`${base}/`);
    expect(await tab.run('document.activeElement.localName')).toBe('body');
    await tab.run('scrollTo(0, 1200)');
    await tab.click(`href="${base}/users/a"`);
    await tab.shows('User', `${base}/users/a`);
    expect(await tab.run('[scrollY, document.activeElement.textContent]')).toEqual([0, 'User']);
    await tab.run('scrollTo(0, 700); history.back()');
    await tab.shows('Home', `${base}/`);
    expect(await tab.run('scrollY')).toBe(1200);
    await tab.run('history.forward()');
    await tab.shows('User', `${base}/users/a`);
    await tab.page.reload();
    await tab.eventually('scrollY').toBe(700);
    await tab.run(`router.open('/login#é')`);
    expect(await tab.run('scrollY')).toBeGreaterThan(3000);
  });

  test('a fragment scrolls and keeps the page', async () => {
    const tab = await afterUsers('a');
    await tab.run('window.before = router.current.page; scrollTo(0, 300)');
    for (let clicks = 0; clicks < 2; clicks++) {
      await tab.click('href="#é"');
      await tab.eventually('router.current.href').toBe(`${base}/users/a#%C3%A9`);
      await tab.eventually('scrollY').toBeGreaterThan(3000);
    }
    await tab.run('history.back()');
    await tab.eventually('scrollY').toBe(300);
    await tab.click('href="#"');
    await tab.eventually('scrollY').toBe(0);
    expect(await tab.run('router.current.page === before')).toBe(true);
  });

  test('goForResult comes back to the same element', async () => {
    const tab = await afterUsers('a');
    await tab.run(
      `window.caller = router.current.page; void (window.result = router.goForResult('/login'))`,
    );
    await tab.shows('Login', `${base}/login`);
    expect(await tab.run(`router.finish(7)`)).toEqual({ status: 'done' });
    expect(await tab.run('result.then((value) => [value, caller.isConnected])')).toEqual([7, true]);
  });

  test('open goes nowhere with a script or another origin', async () => {
    const tab = await open(`${base}/`);
    const other = site.otherOrigin.replace('http:', '');
    for (const url of ['javascript:window.ran=1', `${other}${base}/`, `/\\${other.slice(2)}`]) {
      expect((await tab.run(`router.open(${JSON.stringify(url)})`)).status).toBe('not-found');
    }
    await tab.shows('Home', `${base}/`);
    expect([await tab.run('window.ran'), tab.documents.length]).toEqual([undefined, 1]);
  });
});

test('modified clicks, downloads, targets and fragments are left to the browser', async () => {
  const tab = await open('/app/');
  // After the router's listener. It notes whether the router took the click, and stops the browser.
  await tab.run(`window.taken = []; addEventListener('click', (event) => {
    taken.push(event.defaultPrevented);
    event.preventDefault();
  })`);
  const link = 'href="/app/login"';
  for (const key of ['Control', 'Meta', 'Shift', 'Alt'])
    await tab.click(link, { modifiers: [key] });
  for (const extra of ['download', 'target="_blank"', 'rel="noopener external"']) {
    await tab.click(`${link} ${extra}`);
  }
  for (const href of ['#é', '#', '/app/#é', '/login', '/apple/login', 'mailto:']) {
    await tab.click(`href="${href}"`);
  }
  expect(await tab.run('taken')).toEqual(Array(13).fill(false));

  await tab.click(`${link} onclick="event.preventDefault()"`);
  await tab.shows('Home', '/app/');
  await tab.click(`${link} target="_self"`);
  await tab.shows('Login', '/app/login');
});

test('a link to another site, or to what only the server has, is loaded', async () => {
  const tab = await open('/app/');
  await tab.click(`href="${site.otherOrigin}/app/login"`);
  await tab.page.getByRole('heading', { name: 'Other' }).waitFor();
  await tab.page.goBack();
  await tab.shows('Home', '/app/');
  await tab.click('href="/app/report"');
  await tab.page.getByRole('heading', { name: 'Server' }).waitFor();
});

test("a link in a shadow root, and one with the app's scheme, are followed", async () => {
  const tab = await open('/app/');
  await tab.click('href="shop:///users/a"');
  await tab.shows('User', '/app/users/a');
  await tab.run(`const host = document.querySelector('nav').appendChild(document.createElement('p'));
    host.attachShadow({ mode: 'open' }).innerHTML = '<a href="../login">inside</a>'`);
  await tab.page.getByText('inside').click();
  await tab.shows('Login', '/app/login');
  expect(tab.documents).toHaveLength(1);
});

test("other code's pushState keeps its state and the page, and Back still works", async () => {
  const tab = await open('/app/');
  await tab.run(`router.open('/login')`);
  await tab.run(`window.before = router.current.page; history.pushState({ dialog: 1 }, '')`);
  await tab.run(`history.replaceState({ dialog: 2 }, '')`);
  await tab.run(`void (window.allow = router.intercept(() => !(window.refused = true)))`);
  await tab.run('history.go(-2)');
  await tab.eventually('window.refused && history.state.dialog').toBe(2);
  await tab.run('allow(); history.back()');
  await tab.eventually('history.state.dialog').toBeUndefined();
  expect(await tab.run('router.current.page === before')).toBe(true);
});

test('a fragment that is typed and matches no route is undone, and onError hears', async () => {
  const tab = await open('/hash.html#/login');
  await tab.run(`location.hash = '/nowhere'`);
  await tab.eventually('errors').toEqual([expect.stringContaining('no route matches')]);
  await tab.shows('Login', '/hash.html#/login');
});

test('offline, a missing chunk is an error and the app stays', async () => {
  const tab = await open('/app/');
  await tab.context.setOffline(true);
  await tab.eventually('navigator.onLine').toBe(false);
  expect((await tab.run(`router.open('/login')`)).status).toBe('failed');
  await tab.shows('Home', '/app/');
});

test('an element that was never defined is named', async () => {
  const tab = await open('/app/nameless');
  expect(await tab.run('errors')).toEqual([expect.stringContaining('customElements.define')]);
});

test('a page that is no element has the outlet as its root, until it is left', async () => {
  const tab = await open('/app/');
  await tab.run(`router.open('/plain')`);
  await tab.run(`window.plain = router.current.page;
    document.querySelector('main').insertAdjacentHTML('beforeend', '<button>Count</button>')`);
  expect(await tab.page.textContent('main')).toBe('Count');
  await tab.page.click('button');
  await tab.run(`router.open('/plain')`);
  await tab.page.click('button');
  expect(await tab.run('[plain.clicks, router.current.page.clicks]')).toEqual([1, 1]);
});
