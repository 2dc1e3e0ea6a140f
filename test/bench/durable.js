// Durable handlers on each store, against the bare engine sending and handling the same JSON.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { realpathSync } from 'node:fs';
import { tsImport } from 'tsx/esm/api';
import * as nats from '../system/nats/server.js';
import * as postgres from '../system/postgres/server.js';
import { median, medianOf } from './averages.js';

const { findNode24 } = await tsImport('../system/support/node24.ts', import.meta.url);

const EVENTS = 5000;
const BACKLOG = { count: 50_000, size: 1000 };

/** Each has a module of its key's name in `durable/`. */
const ENGINES = {
  postgres: {
    label: 'PostgreSQL',
    bare: 'bare pg-boss',
    from: 'commit',
    startServer: () => postgres.startServer({ fsync: true }),
    findNode: findNode24,
  },
  nats: { label: 'NATS', bare: 'bare JetStream', from: 'send', startServer: nats.startServer },
};

/** Gives an entry for each engine. `ours` and `bare` hold a sample for each round. */
export async function measureDurable(rounds = 3) {
  const figures = [];
  for (const [engine, { label, bare, from, startServer, findNode }] of Object.entries(ENGINES)) {
    const server = await startServer();
    const execPath = (await findNode?.()) ?? process.execPath;
    let places = 0;
    const inNewPlace = (name, measure) =>
      withProcesses(
        { engine, name, address: server.address, place: `run${++places}` },
        execPath,
        measure,
      );
    try {
      const samples = { ours: [], bare: [] };
      for (let round = 0; round < rounds; round++) {
        console.error(`durable on ${label}: round ${round + 1} of ${rounds}`);
        for (const name of round % 2 ? ['bare', 'ours'] : ['ours', 'bare']) {
          samples[name].push(await inNewPlace(name, measureSpeed));
        }
      }
      const resume = await inNewPlace('ours', measureResume);
      const growth = await inNewPlace('ours', measureGrowth);
      figures.push({ label, from, peer: bare, ...samples, resume, growth });
    } finally {
      await server.stop();
    }
  }
  return figures;
}

function withProcesses(settings, execPath, measure) {
  const kills = [];
  async function start() {
    const script = new URL('durable/contestant.js', import.meta.url);
    const child = fork(script, [JSON.stringify(settings)], { execPath, execArgv: ['--expose-gc'] });
    const exited = once(child, 'exit');
    async function answer() {
      const ended = exited.then(() => Promise.reject(new Error(`${settings.name} ended early`)));
      const [{ result }] = await Promise.race([once(child, 'message'), ended]);
      return result;
    }
    const kill = () => (child.kill('SIGKILL'), exited);
    kills.push(kill);
    await answer();
    return { ask: (command, options) => (child.send({ command, ...options }), answer()), kill };
  }
  return measure(start).finally(() => Promise.all(kills.map((kill) => kill())));
}

async function time(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** Events a second into the store and out of it, and the milliseconds from commit to handler. */
async function measureSpeed(start) {
  const sender = await start();
  const [probe, reader] = await Promise.all([start(), start()]);
  const paced = { count: 50 };
  const [ends, starts] = await Promise.all([
    probe.ask('readTimes', paced),
    sender.ask('sendPaced', paced),
  ]);
  const delays = ends.map((end, id) => end - starts[id]);
  // A kill would leave the last events to be delivered again.
  await new Promise((resolve) => setTimeout(resolve, 200));
  await probe.kill();
  const rateOf = async (member, command) =>
    (EVENTS / (await time(() => member.ask(command, { count: EVENTS })))) * 1000;
  const sent = await rateOf(sender, 'send');
  return { sent, handled: await rateOf(reader, 'read'), delay: median(delays) };
}

/** Milliseconds from a kill until another process has the event that was under way. */
async function measureResume(start) {
  const [victim, heir] = [await start(), await start()];
  await victim.ask('send', { count: 1 });
  await victim.ask('hold');
  return time(() => victim.kill().then(() => heir.ask('read', { count: 1 })));
}

/** The bytes by which a process grows while it reads a backlog. */
async function measureGrowth(start) {
  const [sender, reader] = [await start(), await start()];
  await sender.ask('send', { ...BACKLOG, lanes: 500 });
  return reader.ask('readGrowth', BACKLOG);
}

/** Rows of `[work, against, limit, ratios]`. A ratio is our cost over the other's. */
export function durableTargets(figures) {
  return figures.flatMap(({ label, from, peer, ours, bare, resume, growth }) => {
    const cost = (key) => [medianOf(bare, key) / medianOf(ours, key)];
    return [
      [`Durable sends on ${label}`, peer, 1 / 0.7, cost('sent')],
      [`Durable handling on ${label}`, peer, 1 / 0.7, cost('handled')],
      [`From ${from} to handler on ${label}`, '20 ms', 1, [medianOf(ours, 'delay') / 20]],
      [`Reading after a kill on ${label}`, '15 s', 1, [resume / 15_000]],
      [
        `Heap for a backlog on ${label}`,
        'its 50 MB',
        0.1,
        [growth / (BACKLOG.count * BACKLOG.size)],
      ],
    ];
  });
}

/** Rows of `[work, ours, peer]`. */
export function durableFigures(figures) {
  const whole = (value) => Math.round(value).toLocaleString('en');
  const speed = (samples) =>
    `${whole(medianOf(samples, 'sent'))}/s; ${whole(medianOf(samples, 'handled'))}/s; ` +
    `${medianOf(samples, 'delay').toFixed(1)} ms`;
  return figures.flatMap(({ label, from, peer, ours, bare, resume, growth }) => [
    [
      `Durable on ${label}: sent; handled; ${from} to handler`,
      speed(ours),
      `${peer} ${speed(bare)}`,
    ],
    [
      'The same: reading after a kill; heap for 50,000 waiting',
      `${(resume / 1000).toFixed(1)} s; ${(growth / 1e6).toFixed(1)} MB`,
      '',
    ],
  ]);
}

if (process.argv[1] && realpathSync(process.argv[1]) === import.meta.filename) {
  const figures = await measureDurable(Number(process.argv[2] ?? 3));
  for (const row of durableFigures(figures)) console.log(row.join(' | '));
  for (const [work, against, limit, [ratio]] of durableTargets(figures)) {
    console.log(`${work} / ${against}: ${ratio.toFixed(2)} (target: at most ${limit.toFixed(2)})`);
  }
}
