import apollo from 'apollo-rxbus/vite';
import { build } from 'vite';
import { expect, it } from 'vitest';
import { serve, useChromium } from './dev-page.js';

useChromium();

const FILES = {
  'src/till.ts': `import { Receive } from 'apollo-rxbus';
export class Till { @Receive('pay') pay(sum: { cents: number }) { bus.send('paid', sum); } }`,
  'src/main.ts': `import { Till } from './till';
for (const till of [new Till(), new Till()]) bus.bind(till);
bus.send('pay', { cents: 5 });`,
};

async function openInspector() {
  const dev = await serve(FILES, { plugins: [apollo({ inspect: true })], base: '/shop/' });
  const { page } = dev;
  await dev.ready();
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  const text = () => page.getByRole('list').first().innerText();
  await expect.poll(text).toContain('pay');
  const send = (tag: string, data: string) => dev.send(tag, data);
  return { app: dev.app, page, errors: dev.errors, send, text };
}

it('shows the first events and what they caused, and works by keyboard', async () => {
  const { page, text, send, errors } = await openInspector();
  expect(await text()).toMatch(/Till\.pay took it ×2 in[^]*paid\s+from Till\.pay[^]*dead/);
  await send('pay', '{ euros: 1 }');
  await expect.poll(text).toContain('Till.pay refused: the payload lacks the key "cents"');

  await page.keyboard.press('Tab');
  await page.keyboard.type('no.*');
  expect(await text()).toBe('');
  await page.getByRole('searchbox').clear();
  for (const key of ['Tab', 'Enter', 'Tab', 'Enter']) await page.keyboard.press(key);
  await send('pay', '{ cents: 6 }');
  await page.getByRole('button', { name: 'Resume' }).press('Enter');
  expect(await text()).toBe('');

  for (const key of ['Tab', 'Tab', 'ArrowLeft']) await page.keyboard.press(key);
  expect(await text()).toMatch(/^Till\.pay\s+×2\s+pay$/);
  expect(errors).toEqual([]);
});

it('keeps payloads as text, and a flood within bounds and within reach of the filter', async () => {
  const { page, text, send, errors } = await openInspector();
  await page.getByRole('searchbox').fill('rare');
  await send('<b>rare</b>', `'<img src=x onerror=log.push(1)>'`);
  await page.evaluate(`for (let at = 0; at < 30000; at++) bus.send('tick', { at })`);
  await expect.poll(text).toMatch(/^<b>rare<\/b>[^]*<img src=x/);
  await page.getByRole('searchbox').clear();
  expect(await page.getByRole('listitem').count()).toBe(50);
  expect(await text()).toContain('{at: 29999}');
  expect([await page.locator('img').count(), errors]).toEqual([0, []]);
});

it('is no part of a build', async () => {
  const { app } = await openInspector();
  const plugins = [apollo({ inspect: true })];
  await build({ root: app.root, configFile: false, logLevel: 'silent', plugins });
  const built = [app.read('dist/index.html'), ...Object.values(app.chunks())].join();
  expect([built.includes('cents'), /inspector/i.test(built)]).toEqual([true, false]);
});
