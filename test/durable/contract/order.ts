import { expect } from 'vitest';
import { range } from '../../bridge/support.js';
import { allDone, eventually, type Rule } from './support.js';

const ORDERED = { durable: 'ledger', backpressure: 'buffer' } as const;

/** A handler that logs its calls, and whether two were ever under way at once. */
function ledger(fails: (n: number, attempt: number) => boolean = () => false) {
  const log = { calls: [] as number[], overlaps: 0 };
  let isBusy = false;
  async function book(n: number, { attempt }: any) {
    if (isBusy) log.overlaps++;
    isBusy = true;
    log.calls.push(n);
    await new Promise(setImmediate);
    isBusy = false;
    if (fails(n, attempt)) throw new Error('not booked');
  }
  return { log, book };
}

export function order(rule: Rule) {
  rule('the order outlasts a crash', async ({ start }) => {
    const [first, second] = [start(), start()];
    const { log, book } = ledger();
    first.bus.on('order.placed', (n) => (n === 1 ? first.die() : undefined), ORDERED);
    const web = start();
    const [store] = await Promise.all([web.open(), first.open()]);
    await Promise.all(range(4).map((n) => web.bus.sendAsync('order.placed', n)));
    await eventually(() => expect(first.isDead()).toBe(true));
    second.bus.on('order.placed', book, ORDERED);
    await second.open();
    await allDone(store);
    expect(log.calls).toEqual([1, 2, 3]);
  });

  rule("'buffer' keeps the order across processes, retries and parking", async ({ start }) => {
    const nodes = [start(), start()];
    const { log, book } = ledger((n, attempt) => n === 7 || (n === 3 && attempt === 1));
    for (const { bus } of nodes) bus.on('order.*', book, ORDERED);
    const [store] = await Promise.all(nodes.map(({ open }) => open()));
    const tagOf = (n: number) => (n % 3 ? 'order.placed' : 'order.paid');
    await Promise.all(range(40).map((n) => nodes[0]!.bus.sendAsync(tagOf(n), n)));
    await allDone(store!);
    expect(log).toEqual({ calls: [...range(40), 3, 7, 7].sort((a, b) => a - b), overlaps: 0 });
    expect(await store!.failed()).toMatchObject([{ data: 7 }]);
  });

  rule("a name may take up 'buffer' and give it up while events wait", async ({ start }) => {
    const web = start();
    const store = await web.open();
    const sendAll = () => Promise.all(range(10).map((n) => web.bus.sendAsync('order.placed', n)));
    async function run(options: object) {
      const { bus, open } = start();
      const { log, book } = ledger();
      // With room for all, so that a call which may overlap does.
      bus.on('order.placed', book, { durable: 'ledger', ...options });
      const reading = await open({ concurrency: 20 });
      await allDone(store);
      await reading.close();
      return log;
    }
    await run({});
    await sendAll();
    expect(await run(ORDERED)).toEqual({ calls: range(10), overlaps: 0 });
    await sendAll();
    const { calls, overlaps } = await run({});
    expect(calls.sort()).toEqual(range(10));
    expect(overlaps).toBeGreaterThan(0);
  });
}
