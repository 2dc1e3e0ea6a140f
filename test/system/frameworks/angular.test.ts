import { describe, expect, test } from 'vitest';
import { node24Environment } from '../support/node24.js';
import { builtApp, expectLifecycle, expectText, send, untilObserved } from './app.js';

const app = builtApp('angular', await node24Environment());

describe.each([
  ['without Zone.js', ''],
  ['with Zone.js', 'zone/'],
])('%s', (_name, path) => {
  test('a component receives until it is destroyed', async () => {
    await expectLifecycle(await app.open(path));
  });

  test("what a handler reads is no dependency of the sender's effect", async () => {
    const page = await app.open(path);
    await expectText(page, '1 searches');
    await page.getByRole('button', { name: 'Type' }).click();
    await expectText(page, '2 searches');
  });

  test('a signal follows a sticky value', async () => {
    const page = await app.open(path);
    await expectText(page, 'Hello, guest');
    await page.evaluate(() => (window as any).bus.sendSticky('user.name', 'Ada'));
    await expectText(page, 'Hello, Ada');
    await page.evaluate(() => (window as any).bus.removeStickyEvent('user.name'));
    await expectText(page, 'Hello, guest');
  });
});

test('with Zone.js, an event from outside the zone changes the view, also in a burst', async () => {
  const page = await app.open('zone/');
  await expectText(page, '1 searches');
  await send(page, 'notice');
  await expectText(page, '1 notices');
  await page.evaluate(() => [1, 2, 3].forEach(() => (window as any).bus.send('notice.later')));
  await expectText(page, '4 notices');
});

test('requests that a server renders share nothing, and leave nothing', async () => {
  await app.run('npx', 'ng', 'build', '-c', 'server');
  const printed = await app.run('node', 'render.js');
  const { pages, ...rest } = JSON.parse(printed.slice(printed.indexOf('{"pages"')));
  expect(rest).toEqual({ shared: 0, left: 0 });
  expect(pages.map((page) => page.match(/\d+ searches|Hello, \w+/g).join())).toEqual(
    Array.from({ length: 20 }, (_, at) => `1 searches,Hello, u${at}`),
  );
});

test('lint knows the adapter', async () => {
  const printed = await app.run('npx', 'apollo-rxbus', 'graph', '--format', 'json');
  expect(printed).toContain('user.name');
  const findings = await app.run('npx', 'apollo-rxbus', 'lint').catch(String);
  expect(findings).not.toMatch(/never-bound|never-unbound|user\.name/);
});

test('a lazy area brings its own binder, and stays out of the first download', async () => {
  const page = await app.open();
  const loadedCode = () =>
    page.evaluate(async () => {
      const urls = new Set(performance.getEntriesByType('resource').map(({ name }) => name));
      return (await Promise.all([...urls].map(async (url) => (await fetch(url)).text()))).join();
    });
  await page.getByRole('link', { name: 'Orders' }).waitFor();
  expect((await loadedCode()).includes('order.placed')).toBe(false);

  await page.getByRole('link', { name: 'Orders' }).click();
  await untilObserved(page, 'order.placed');
  expect((await loadedCode()).includes('order.placed')).toBe(true);
  await send(page, 'order.placed');
  await expectText(page, '1 orders placed');

  await page.getByRole('link', { name: 'Home' }).click();
  await untilObserved(page, 'order.placed', false);
  expect(await send(page, 'order.placed')).toBe(false);
});
