// One process of one contestant. An engine's module has `createStore` and `openBare`.
import { setTimeout as sleep } from 'node:timers/promises';
import { Apollo } from 'apollo-rxbus';
import { durable } from 'apollo-rxbus/durable';

/** Sends that are under way at once, and events that are handled at once. */
const [LANES, CONCURRENCY] = [50, 50];

const { engine, name, address, place } = JSON.parse(process.argv[2]);
const { createStore, openBare, openCommitter } = await import(`./${engine}.js`);

async function openOurs() {
  const bus = new Apollo({ onWarning() {} });
  await durable(bus, await createStore(address, place), {
    tags: 'order.*',
    concurrency: CONCURRENCY,
  });
  const read = (handle) => bus.on('order.placed', handle, { durable: 'billing' });
  read(() => {}).unbind();
  await bus.drain();
  return {
    send: (data, transaction) =>
      bus.sendAsync('order.placed', data, transaction && { transaction }),
    read,
  };
}

const contestant = await (name === 'bare' ? openBare(address, place) : openOurs());

/** All processes of a machine share this clock. */
const now = () => Number(process.hrtime.bigint()) / 1e6;

function heldBytes() {
  // The buffers that one collection finds are counted until the next.
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

function read(count, onEach = () => {}) {
  let handled = 0;
  return new Promise((resolve) => {
    const handle = (data) => {
      onEach(data, ++handled);
      if (handled === count) resolve();
    };
    void contestant.read(handle, CONCURRENCY);
  });
}

const COMMANDS = {
  async send({ count, size = 100, lanes = LANES }) {
    const note = 'x'.repeat(size);
    let id = 0;
    async function lane() {
      while (id < count) await contestant.send({ id: id++, note });
    }
    await Promise.all(Array.from({ length: lanes }, lane));
  },
  read: ({ count }) => read(count),
  /** Gives the time at which each COMMIT was issued, or each send where there are no transactions. */
  async sendPaced({ count }) {
    const committer = await openCommitter?.(address);
    const times = [];
    for (let id = 0; id < count; id++) {
      await sleep(25);
      const send = (transaction) => contestant.send({ id }, transaction);
      const commit = committer ? await committer.prepare(send) : send;
      times.push(now());
      await commit();
    }
    await committer?.close();
    return times;
  },
  async readTimes({ count }) {
    const times = [];
    await read(count, ({ id }) => (times[id] = now()));
    return times;
  },
  async readGrowth({ count }) {
    const idle = heldBytes();
    let most = idle;
    await read(count, (_, handled) => handled % 2500 === 1 && (most = Math.max(most, heldBytes())));
    return most - idle;
  },
  /** Answers once it has an event, which it never finishes. */
  hold: () => new Promise((resolve) => void contestant.read(() => new Promise(() => resolve()), 1)),
};

process.on('message', ({ command, ...options }) => {
  void COMMANDS[command](options).then((result) => process.send({ result }));
});
process.on('disconnect', () => process.exit());
process.send({});
