import { expect } from 'vitest';
import { range } from '../../bridge/support.js';
import { sendAcross } from './bridges.js';
import { allDone, messagesOf, refusalOf, type Rule } from './support.js';

export function transactions(rule: Rule, hasTransactions: boolean) {
  rule('an event is not stored for a sender that has it in a transaction', async (world) => {
    const [web, worker] = [world.start(), world.start()];
    const got = worker.handle('billing');
    const store = await worker.open();
    await world.connect(web, worker);
    await sendAcross(web, [worker], 1, { transaction: {} });
    await allDone(store);
    expect([got, messagesOf(worker.errors)]).toEqual([[], [expect.stringMatching(/roll back/)]]);
  });

  if (!hasTransactions) {
    return rule('a send in a transaction is refused', async ({ start }) => {
      const { bus, handle, open } = start();
      const got = handle('billing');
      bus.on('order.placed', (data) => void got.push(data));
      const store = await open();
      const sent = bus.sendAsync('order.placed', 1, { transaction: {} });
      expect(await refusalOf(sent)).toContain('cannot join a transaction');
      await allDone(store);
      expect(got).toEqual([]);
    });
  }

  rule('durable handlers run after a commit, and ordinary ones at once', async (world) => {
    const { bus, handle, open } = world.start();
    const got = handle('billing', 'order.placed', { backpressure: 'buffer' });
    const live: unknown[] = [];
    bus.on('order.placed', (n) => void live.push(n));
    const store = await open();
    const [kept, undone] = [await world.place.begin!(), await world.place.begin!()];
    await bus.sendAsync('order.placed', 'undone', { transaction: undone.handle });
    for (const n of range(30)) await bus.sendAsync('order.placed', n, { transaction: kept.handle });
    await bus.sendAsync('order.placed', 'plain');
    await allDone(store);
    expect([got, live]).toEqual([['plain'], ['undone', ...range(30), 'plain']]);

    await Promise.all([undone.rollBack(), kept.commit()]);
    await allDone(store);
    expect(got).toEqual(['plain', ...range(30)]);
  });

  for (const end of ['commit', 'rollBack'] as const) {
    rule(`a bridge does not get around a transaction: ${end}`, async (world) => {
      const [web, worker] = [world.start(), world.start()];
      const got = worker.handle('billing');
      await world.connect(web, worker);
      const [store] = await Promise.all([web.open(), worker.open()]);
      const transaction = await world.place.begin!();
      await sendAcross(web, [worker], 1, { transaction: transaction.handle });
      await allDone(store);
      expect(got).toEqual([]);
      await transaction[end]();
      await allDone(store);
      expect([got, worker.errors]).toEqual([end === 'commit' ? [0] : [], []]);
    });
  }

  rule('a send that cannot be in its transaction is refused', async (world) => {
    const { bus, errors, handle, open } = world.start();
    const got = handle('billing');
    const store = await open();
    const transaction = await world.place.begin!();
    bus.send('order.placed', 1, { transaction: transaction.handle });
    for (const wrong of [{}, null, 'yes']) {
      const sent = bus.sendAsync('order.placed', 2, { transaction: wrong });
      expect(await refusalOf(sent)).toContain('transaction must be');
    }
    await transaction.commit();
    await allDone(store);
    expect([got, messagesOf(errors)]).toEqual([[], [expect.stringMatching(/must be awaited/)]]);
  });
}
