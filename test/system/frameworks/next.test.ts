import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFile, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { openPage } from '../support/page.js';
import { installFixture, type Project } from '../support/project.js';
import { expectText, send, untilObserved } from './app.js';

const env = {
  ...process.env,
  // Next.js sets it itself, and objects to the one that Vitest sets.
  NODE_ENV: undefined,
  NODE_OPTIONS: `--import=${new URL('../support/local-fetch.js', import.meta.url).href}`,
  NEXT_TELEMETRY_DISABLED: '1',
  NO_COLOR: '1',
};

let project: Project, browser: Browser;
beforeAll(async () => {
  browser = await launchChromium();
  project = await installFixture(join(import.meta.dirname, 'fixtures', 'next'), env);
});
afterAll(async () => {
  await browser?.close();
  await project?.remove();
});

/** Starts `next start` or `next dev` for the running test, and gives its address and output. */
async function serve(command: string) {
  const args = ['node_modules/next/dist/bin/next', command, '--port=0', '--hostname=localhost'];
  const server = spawn(process.execPath, args, { cwd: project.directory, env });
  const exited = once(server, 'exit');
  onTestFinished(async () => {
    server.kill();
    await exited;
  });
  let output = '';
  for (const stream of [server.stdout, server.stderr])
    stream.on('data', (text) => (output += text));
  await vi.waitFor(() => expect(output).toContain('Ready'), { timeout: 120_000 });
  return { url: /http:\/\/localhost:\d+/.exec(output)![0], printed: () => output };
}

/** Changes a file for the running test. */
async function edit(file: string, from: string, to: string) {
  const path = join(project.directory, file);
  const text = await readFile(path, 'utf8');
  expect(text).toContain(from);
  await writeFile(path, text.replace(from, to));
  onTestFinished(() => writeFile(path, text));
}

/** What the receivers did with a class that a route handler posted. */
async function place(url: string) {
  return (await fetch(`${url}/placed`, { method: 'POST' })).json();
}

async function openWorkingApp(url: string) {
  expect(await place(url)).toEqual(['mailed']);
  const order = await fetch(`${url}/orders`, { method: 'POST' });
  expect(await order.json()).toMatchObject({ left: 8 });

  const context = await browser.newContext();
  // The dev server compiles a page when it is first asked for.
  context.setDefaultTimeout(120_000);
  const page = await openPage(context, url);
  await page.waitForFunction(() => 'bus' in window);
  await untilObserved(page, 'cart.add');
  await send(page, 'cart.add');
  await expectText(page, '1 in the cart');
  return page;
}

test('next build delivers each event once, in the browser and on the server', async () => {
  await project.run('npm', 'run', 'build');
  await openWorkingApp((await serve('start')).url);
  await project.run('npx', '--no', '--', 'apollo-rxbus', 'lint');
});

test("without experimentalDecorators, the build names Turbopack's form and the mend", async () => {
  await edit('tsconfig.json', '"experimentalDecorators": true,', '');
  await expect(project.run('npm', 'run', 'build')).rejects.toThrow(
    /not the 2018 form.*"experimentalDecorators": true/,
  );
});

test('next dev delivers each event once, also to a handler that was edited', async () => {
  await project.run('npm', 'run', 'predev');
  const { url, printed } = await serve('dev');
  const page = await openWorkingApp(url);

  await edit('app/cart.ts', 'in the cart', 'in the basket');
  await vi.waitFor(
    async () => {
      await send(page, 'cart.add');
      const text = await page.locator('output').textContent();
      // Turbopack does not send a change that came before the page had asked for updates.
      if (!text?.includes('basket'))
        await appendFile(join(project.directory, 'app/cart.ts'), 'void 0;');
      expect(text).toContain('basket');
    },
    { timeout: 120_000, interval: 1000 },
  );
  const texts = await page.evaluate(() => {
    const { bus } = window as any;
    const texts: string[] = [];
    bus.on('cart.text', (text) => texts.push(text));
    bus.send('cart.add', 1);
    return texts;
  });
  expect(texts).toEqual([expect.stringContaining('in the basket')]);

  await edit('server/mailer.ts', 'mailed', 'texted');
  const answers = new Set<string>();
  await vi.waitUntil(async () => answers.add(String(await place(url))).has('texted'), 120_000);
  // No event was lost or doubled while the server changed over.
  expect(['mailed', 'texted']).toEqual(expect.arrayContaining([...answers]));

  await fetch(`${url}/placed`, { method: 'PUT' });
  await expect
    .poll(printed, { timeout: 120_000 })
    .toMatch(/Mailer.confirm did not get "Placed".*bind in the one that sends/);
});
