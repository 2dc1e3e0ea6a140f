import { expect } from 'vitest';
import { range } from '../../bridge/support.js';
import { gate } from '../../support/bus.js';
import { allDone, eventually, messagesOf, type Node, type Rule } from './support.js';

export function failures(rule: Rule) {
  rule('only the event that kills its process is parked', async ({ start }) => {
    const calls: string[] = [];
    let isFirstLife = true;
    async function startWorker() {
      const worker: Node = start();
      const handler = (name: string) => async (data: string) => {
        calls.push(`${name} ${data}`);
        if (isFirstLife) await new Promise(() => {});
        await Promise.resolve();
        if (name === 'billing' && data === 'poison') await worker.die();
      };
      for (const name of ['billing', 'mail']) {
        worker.bus.on('order.placed', handler(name), { durable: name });
      }
      return { worker, store: await worker.open({ retry: { attempts: 1 } }) };
    }
    const first = await startWorker();
    for (const data of ['a', 'poison', 'b']) await first.worker.bus.sendAsync('order.placed', data);
    await eventually(() => expect(calls).toHaveLength(6));
    void first.worker.die();
    isFirstLife = false;

    const second = await startWorker();
    await eventually(() => expect(second.worker.isDead()).toBe(true));
    const { store } = await startWorker();
    await allDone(store);
    expect(await store.failed()).toMatchObject([
      {
        name: 'billing',
        data: 'poison',
        error: { message: expect.stringContaining('process died') },
      },
    ]);
    expect(calls.sort()).toEqual([...new Set(calls)].flatMap((call) => [call, call]));
  });

  rule('a name fails, retries and parks alone', async ({ start }) => {
    const { bus, errors, warnings, handle, open } = start();
    const [tries, delays] = [[] as [string, number][], [] as number[]];
    function invoice(_: unknown, { id, attempt }: any) {
      tries.push([id, attempt]);
      throw new RangeError(`no luck in ${attempt}`);
    }
    bus.on('order.placed', invoice, { durable: 'billing' });
    const mailed = handle('mail');
    const store = await open({ retry: { attempts: 3, delay: (n) => (delays.push(n), 5) } });
    await bus.sendAsync('order.placed', { n: 1 });
    await allDone(store);

    const [[id]] = tries as [[string, number]];
    expect([tries, delays, mailed]).toEqual([[1, 2, 3].map((n) => [id, n]), [1, 2], [{ n: 1 }]]);
    expect(messagesOf(errors)).toEqual([1, 2, 3].map((n) => `no luck in ${n}`));
    expect(errors[0]).toMatchObject({ receiver: 'invoice', tag: 'order.placed' });
    await eventually(() => expect(warnings).toMatchObject([{ code: 'event-parked' }]));
    expect(await store.status()).toEqual([
      { name: 'billing', waiting: 0, parked: 1 },
      { name: 'mail', waiting: 0, parked: 0 },
    ]);
    const error = Object.assign(new Error('no luck in 3'), { name: 'RangeError' });
    const parked = { name: 'billing', id, tag: 'order.placed', data: { n: 1 }, error };
    expect([await store.failed(), await store.failed('mail')]).toEqual([[parked], []]);
  });

  rule('a retry waits for its delay, and other events do not', async ({ start }) => {
    const { bus, open } = start();
    const calls: [string, number][] = [];
    function invoice(data: string, { attempt }: any) {
      calls.push([data, performance.now()]);
      if (data === 'flaky' && attempt === 1) throw new Error('not yet');
    }
    bus.on('order.placed', invoice, { durable: 'billing' });
    const store = await open({ concurrency: 1, retry: { delay: () => 1500 } });
    await Promise.all(['flaky', 'fine'].map((data) => bus.sendAsync('order.placed', data)));
    await allDone(store);
    expect(calls.map(([data]) => data)).toEqual(['flaky', 'fine', 'flaky']);
    expect(calls[2]![1] - calls[0]![1]).toBeGreaterThan(1400);
  });

  rule('an attempt that passes the timeout has failed', async ({ start }) => {
    const { bus, open } = start();
    bus.on('order.placed', () => new Promise(() => {}), { durable: 'billing' });
    const store = await open({ timeout: 20 });
    await bus.sendAsync('order.placed', 1);
    await allDone(store);
    expect((await store.failed())[0]!.error.message).toContain('not finished after 20 ms');
  });

  rule('parked events come back once, however many replay them', async ({ start }) => {
    const [one, two] = [start(), start()];
    const handled: [number, number][] = [];
    let isMended = false;
    function invoice(n: number, { attempt }: any) {
      if (!isMended) throw new Error('broken');
      handled.push([n, attempt]);
    }
    one.bus.on('order.placed', invoice, { durable: 'billing' });
    const stores = await Promise.all([one.open(), two.open()]);
    await Promise.all(range(20).map((n) => one.bus.sendAsync('order.placed', n)));
    await allDone(stores[0]);

    isMended = true;
    const counts = await Promise.all([stores[0].replayFailed(), stores[1].replayFailed('billing')]);
    await allDone(stores[0]);
    expect(counts[0] + counts[1]).toBe(20);
    expect(handled.sort(([a], [b]) => a - b)).toEqual(range(20).map((n) => [n, 1]));
    expect(await stores[0].failed()).toEqual([]);
    await expect(stores[0].replayFailed('biling')).rejects.toThrow('on record: billing');
  });

  rule('an event is not done if what its handler sent cannot be stored', async ({ start }) => {
    const { bus, handle, open } = start();
    const together = gate();
    const calls: string[] = [];
    async function invoice(data: string, { attempt }: any) {
      if (calls.push(data) === 3) together.open();
      await together.promise;
      const isBad = data === 'careless' && attempt === 1;
      if (data === 'careful') await bus.sendAsync('order.paid', Symbol()).catch(() => {});
      bus.send('order.paid', isBad ? Symbol() : data);
    }
    bus.on('order.placed', invoice, { durable: 'billing' });
    const paid = handle('mail', 'order.paid');
    const store = await open();
    for (const data of ['careful', 'careless', 'fine']) await bus.sendAsync('order.placed', data);
    await eventually(() => expect(paid.toSorted()).toEqual(['careful', 'careless', 'fine']));
    await allDone(store);
    expect(calls.sort()).toEqual(['careful', 'careless', 'careless', 'fine']);
  });
}
