import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { range } from '../../bridge/support.js';
import { setUpServer } from './support.js';

const EVENTS = 100_000;
const MOST_UNDER_WAY = 1024;

const until = (assertion: () => unknown) =>
  vi.waitFor(assertion, { timeout: 200_000, interval: 200 });

test('no acknowledged event is lost when the server and a receiver are killed', async () => {
  const { server } = await setUpServer();
  const directory = mkdtempSync(join(tmpdir(), 'apollo-crash-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  const logOf = (name: string) =>
    readFileSync(join(directory, name), 'utf8').split('\n').slice(0, -1).map(Number);

  async function start(name: string) {
    const script = new URL('fixtures/member.js', import.meta.url);
    const child = fork(script, [server.address, name, join(directory, name)], { execArgv: [] });
    onTestFinished(() => void child.kill('SIGKILL'));
    await once(child, 'message');
    const exit = once(child, 'exit');
    const ask = async (...command: unknown[]) => {
      child.send(command);
      return (await once(child, 'message'))[0].result;
    };
    return { child, ask, exit };
  }

  const [sender, steady, doomed] = await Promise.all([
    start('sender'),
    start('steady'),
    start('killed'),
  ]);
  const sending = sender.ask('send', EVENTS);

  await until(() => expect(logOf('sender').length).toBeGreaterThan(EVENTS * 0.2));
  await server.kill();
  expect(logOf('sender').length, 'the server died in mid-run').toBeLessThan(EVENTS);
  await server.start();

  const atRestart = logOf('killed').length;
  await until(() => expect(logOf('killed').length).toBeGreaterThan(atRestart + EVENTS * 0.1));
  doomed.child.kill('SIGKILL');
  await doomed.exit;
  expect(new Set(logOf('killed')).size, 'the receiver died in mid-run').toBeLessThan(EVENTS);
  const members = [sender, steady, await start('killed')];

  await sending;
  expect(logOf('sender')).toHaveLength(EVENTS);
  // The server gives back what a killed process held as each falls due, which may be out of order.
  for (const [name, leeway] of [
    ['steady', 0],
    ['killed', MOST_UNDER_WAY],
  ] as const) {
    await until(() => expect(new Set(logOf(name)).size).toBe(EVENTS));
    const firstOutOfOrder = [...new Set(logOf(name))].findIndex(
      (n, position) => Math.abs(n - position) > leeway,
    );
    expect(firstOutOfOrder, `the order at ${name}`).toBe(-1);
  }
  expect(logOf('steady').length, 'a node that stayed up sees no repeat').toBe(EVENTS);

  await until(async () => {
    const states = await Promise.all(members.map(({ ask }) => ask('state')));
    expect(states[0].slice(3)).toEqual([expect.stringContaining('at 99000'), true]);
    expect(states).toEqual(range(3).map(() => states[0]));
  });

  // The bucket agrees too: it is all that a node which joins now has to go by.
  const late = await start('late');
  await until(async () => expect(await late.ask('state')).toEqual(await sender.ask('state')));
  members.push(late);

  // Each must end by itself, with nothing left unsent.
  for (const { child } of members) child.send(['stop']);
  for (const { exit } of members) expect(await exit).toEqual([0, null]);
});
