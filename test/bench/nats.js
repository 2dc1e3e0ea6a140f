// Plain events through the NATS bridge, against the bare client sending and parsing the same JSON.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { realpathSync } from 'node:fs';
import { startServer } from '../system/nats/server.js';

const WARM_UP = 50_000;
const EVENTS = 300_000;

// The bridge packs a run of one tag into one NATS message. Tags that take turns deny it that.
const ENTRIES = [
  ['bridge', 'bridge', 1],
  ['bare', 'bare', 1],
  ['bridgeMixed', 'bridge', 3],
  ['bareMixed', 'bare', 3],
];

/** Gives, under each entry's key, events a second from one process to another in each round. */
export async function measureNats(rounds = 5) {
  const server = await startServer();
  const rates = {};
  try {
    for (let round = 0; round < rounds; round++) {
      console.error(`nats: round ${round + 1} of ${rounds}`);
      for (const [key, name, tagCount] of round % 2 ? ENTRIES.toReversed() : ENTRIES) {
        (rates[key] ??= []).push(await measureOne(name, server.address, tagCount));
      }
    }
  } finally {
    await server.stop();
  }
  return rates;
}

async function measureOne(name, address, tagCount) {
  const script = new URL('nats/contestant.js', import.meta.url);
  const [sender, receiver] = ['send', 'receive'].map((role) =>
    fork(script, [name, role, address, tagCount]),
  );
  const exits = [sender, receiver].map((child) => once(child, 'exit'));
  const ended = Promise.race(exits).then(() => Promise.reject(new Error(`${name} ended early`)));
  const answer = (child) => Promise.race([once(child, 'message'), ended]);

  // From the order to send until the receiver has handled the last event.
  async function time(count) {
    receiver.send(count);
    await answer(receiver);
    const start = performance.now();
    sender.send(count);
    const handled = answer(receiver).then(() => performance.now() - start);
    const [milliseconds] = await Promise.all([handled, answer(sender)]);
    return milliseconds;
  }

  try {
    await Promise.all([answer(sender), answer(receiver)]);
    await time(WARM_UP);
    return (EVENTS / (await time(EVENTS))) * 1000;
  } finally {
    sender.kill();
    receiver.kill();
    await Promise.all(exits);
  }
}

if (process.argv[1] && realpathSync(process.argv[1]) === import.meta.filename) {
  const rates = await measureNats();
  const median = (list) => list.toSorted((a, b) => a - b)[list.length >> 1];
  for (const [name, list] of Object.entries(rates)) {
    console.log(
      `${name}: ${Math.round(median(list))} events/s (${list.map(Math.round).join(', ')})`,
    );
  }
  for (const [suffix, target] of Object.entries({ '': 0.8, Mixed: 0.5 })) {
    const ratio = median(rates[`bridge${suffix}`]) / median(rates[`bare${suffix}`]);
    console.log(
      `bridge${suffix} / bare${suffix}: ${ratio.toFixed(2)} (target: at least ${target})`,
    );
  }
}
