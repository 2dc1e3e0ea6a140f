import { expect, test } from 'vitest';
import { builtApp, expectLifecycle, expectText } from './app.js';

// React's development build, because only there does StrictMode mount twice.
const app = builtApp('vite', { ...process.env, NODE_ENV: 'development' });

test('a custom element receives while it is connected', async () => {
  await expectLifecycle(await app.open('?element'), { keepsCount: true });
});

test('a Lit element receives while it is connected', async () => {
  await expectLifecycle(await app.open('?lit'), { keepsCount: true });
});

test('a Vue component receives while it is mounted', async () => {
  const page = await app.open('?vue');
  await expectLifecycle(page);
  await page.evaluate(() => (window as any).bus.sendSticky('cart.name', 'basket'));
  await expectText(page, '1 in the basket');
});

test('requests that Vue renders on a server share nothing, and leave nothing', async () => {
  await app.run('npx', 'vite', 'build', '--ssr', 'src/vue/render.ts', '--outDir', 'dist-server');
  expect(JSON.parse(await app.run('node', 'dist-server/render.js'))).toEqual({
    pages: Array.from({ length: 20 }, (_, at) => `0 in the cart of u${at}`),
    left: 0,
  });
});

test('the hooks work on React 18, the oldest that is supported', async () => {
  const page = await app.open('?react');
  await expectLifecycle(page);
  await page.evaluate(() => (window as any).bus.sendSticky('cart.name', 'basket'));
  await expectText(page, '1 in the basket');
});
