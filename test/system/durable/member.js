// One process of the fault suite. It writes what it does to a file, which a kill does not lose.
import { openSync, writeSync } from 'node:fs';
import process from 'node:process';
import { setTimeout as sleep } from 'node:timers/promises';
import { Apollo } from 'apollo-rxbus';
import { durable } from 'apollo-rxbus/durable';

const { storeModule, address, place, journal, handlers, hasLogger, knowsCoupons, options } =
  JSON.parse(process.argv[2]);
const file = openSync(journal, 'a');
const note = (...entry) => void writeSync(file, `${JSON.stringify(entry)}\n`);

class Coupon {}

const bus = new Apollo({
  onError: (error) => note('error', String(error?.message)),
  onWarning: ({ code, receiver }) => note('warning', code, receiver),
});
if (hasLogger) bus.on('**', () => {});

let isMended = false;
const FAULTS = {
  hangs: () => new Promise(() => {}),
  fails: () => Promise.reject(new Error('broken')),
  kills: () => process.kill(process.pid, 'SIGKILL'),
};

for (const { name, tags = 'order.placed', takes, fault, faultyFor, forwardsAs } of handlers) {
  async function handle({ n }) {
    if (takes) await sleep(takes);
    if (fault && !isMended && (!faultyFor || faultyFor.includes(n))) {
      note('fault', name, n);
      await FAULTS[fault]();
    }
    note('handled', name, n);
    if (forwardsAs) bus.send(forwardsAs, { n });
  }
  bus.on(tags, handle, { durable: name });
}

let store;
let next = 0;
let isSending = false;

function heldBytes() {
  // The buffers that one collection finds are counted until the next.
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const COMMANDS = {
  async open() {
    const { createStore } = await import(storeModule);
    store = await durable(bus, await createStore(address, place), {
      tags: 'order.*',
      classes: knowsCoupons ? { Coupon } : {},
      ...options,
      retry: { attempts: 3, delay: () => 20 },
    });
  },
  /** Sends the next numbers, `lanes` at a time. The tags take turns. */
  async send({ count = Infinity, tags = ['order.placed'], lanes = 20, pause, size = 0, coupon }) {
    const end = next + count;
    const extras = { padding: 'x'.repeat(size), ...(coupon && { coupon: new Coupon() }) };
    async function lane() {
      while (isSending && next < end) {
        const n = next++;
        const tag = tags[n % tags.length];
        try {
          await bus.sendAsync(tag, { n, ...extras });
          note('sent', tag, n);
        } catch (error) {
          note('refused', error.errors[0].message, n);
          await sleep(100);
        }
        if (pause) await sleep(pause);
      }
    }
    isSending = true;
    await Promise.all(Array.from({ length: lanes }, lane));
  },
  stopSending: () => void (isSending = false),
  next: () => next,
  mend: () => void (isMended = true),
  heldBytes,
  status: () => store.status(),
  failed: async () =>
    (await store.failed()).map(({ name, data, error }) => ({
      name,
      n: data?.n,
      why: error.message,
    })),
  replayFailed: () => store.replayFailed(),
  close: () => store.close(),
};

async function obey({ id, command, argument }) {
  try {
    process.send({ id, result: await COMMANDS[command](argument) });
  } catch (error) {
    process.send({ id, error: String(error.stack) });
  }
}

process.on('message', (message) => void obey(message));
process.on('disconnect', () => process.exit());
process.send({ id: 0 });
