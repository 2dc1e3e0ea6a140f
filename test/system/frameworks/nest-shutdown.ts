import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startServer as startNats } from '../nats/server.js';
import { startServer as startPostgres } from '../postgres/server.js';
import { findNode24 } from '../support/node24.js';
import type { Project } from '../support/project.js';
import { REPOSITORY } from '../support/run.js';

const PATIENTLY = { timeout: 60_000, interval: 20 };

async function startApp(directory: string, ...args: string[]) {
  const options = { execPath: await findNode24(), execArgv: [] };
  const child = fork(join(directory, 'test/shutdown-app.mjs'), args, options);
  onTestFinished(() => void child.kill('SIGKILL'));
  const exit = once(child, 'exit');
  const [url] = await Promise.race([once(child, 'message'), exit]);
  expect(url).toMatch(/^http/);
  return { url: url as string, terminate: () => (child.kill('SIGTERM'), exit) };
}

/** `installed` gives the fixture `nest-jest`, which borrows the engines' clients from the checkout. */
export function testShutdown(installed: () => Project) {
  test.each([
    ['bridge', () => startNats()],
    ['store', () => startPostgres()],
  ])('loses and parks nothing on a %s, at a SIGTERM in a burst', async (kind, startServer) => {
    const { directory } = installed();
    for (const name of ['node_modules/@nats-io', 'node_modules/pg-boss']) {
      const link = join(directory, name);
      if (!existsSync(link)) symlinkSync(join(REPOSITORY, name), link);
    }
    const server = await startServer();
    onTestFinished(() => server.stop());
    const journal = join(directory, `${kind}.journal`);
    writeFileSync(journal, '');
    const noted = (...kinds: string[]) =>
      readFileSync(journal, 'utf8')
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line))
        .filter(([each]) => kinds.includes(each))
        .map(([, value]) => value);

    const first = await startApp(directory, kind, server.address, journal);
    const answered: number[] = [];
    let next = 0;
    async function keepOrdering() {
      for (let n = next++; ; n = next++) {
        const response = await fetch(`${first.url}/${n}`, { method: 'POST' }).catch(() => {});
        if (!response) return;
        expect(response.status).toBe(200);
        answered.push(n);
      }
    }
    const burst = Promise.all(Array.from({ length: 30 }, keepOrdering));
    await expect.poll(() => answered.length, PATIENTLY).toBeGreaterThan(300);
    const before = answered.length;
    expect(await first.terminate()).toEqual([null, 'SIGTERM']);
    await burst;
    expect(answered.length).toBeGreaterThan(before);

    const missing = () => {
      const mailed = new Set(noted('mailed'));
      return answered.filter((n) => !mailed.has(n));
    };
    // The next process meets a backlog while it starts.
    expect(missing()).not.toEqual([]);
    const second = await startApp(directory, kind, server.address, journal);
    expect(noted('error', 'warning')).toEqual([]);
    await expect.poll(missing, PATIENTLY).toEqual([]);
    expect(await (await fetch(`${second.url}/parked`)).json()).toEqual([]);
    await second.terminate();
    expect(noted('error', 'warning')).toEqual([]);
    expect(noted('invoiced')).toHaveLength(new Set(noted('invoiced')).size);
  });
}
