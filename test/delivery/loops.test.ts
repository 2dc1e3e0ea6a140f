import { AsyncLocalStorage } from 'node:async_hooks';
import { afterEach, expect, it, vi } from 'vitest';
import { setUp } from '../support/bus.js';

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

const later = () => new Promise(setImmediate);

it('lets a loop await its own tag, at any point of its body and through a handler', async () => {
  const { bus, log } = setUp();
  bus.on('relay', (n) => later().then(() => bus.sendAsync('job', n)));
  const jobs = bus.iterate('job', { take: 7 });
  bus.send('job', 1);
  for await (const n of jobs) {
    log.push(n);
    if (n > 3) continue;
    await bus.sendAsync('job', n * 2);
    await bus.sendAsync('relay', n * 2 + 1);
  }
  expect(log).toEqual([1, 2, 3, 4, 5, 6, 7]);
});

it('lets an inner loop await the tag of an outer one', async () => {
  const { bus, log } = setUp();
  const [outer, inner] = [bus.iterate('outer', { take: 2 }), bus.iterate('inner', { take: 1 })];
  bus.send('outer', 1);
  bus.send('inner', 2);
  for await (const n of outer) {
    log.push(n);
    for await (const m of inner) await bus.sendAsync('outer', m);
  }
  expect(log).toEqual([1, 2]);
});

it('still holds any other sender to the pace of the loop', async () => {
  const { bus, log } = setUp();
  const loop = (async () => {
    for await (const n of bus.iterate('job', { take: 3 })) await later().then(() => log.push(n));
  })();
  for (const n of [1, 2, 3]) await bus.sendAsync('job', n).then(() => log.push(`sent ${n}`));
  await loop;
  expect(log).toEqual(['sent 1', 1, 'sent 2', 2, 'sent 3', 3]);
});

it('lets a loop drain the bus, also for its last event', async () => {
  const { bus, log, record } = setUp();
  bus.on('saved', record(), { observeOn: 'io' });
  const loop = (async () => {
    for await (const n of bus.iterate('job', { take: 2 })) {
      bus.send('saved', n);
      await bus.drain({ timeout: 1000 });
      log.push('drained');
      if (n === 1) setImmediate(() => bus.send('job', 2));
    }
  })();
  bus.send('job', 1);
  await loop;
  expect(log).toEqual([1, 'drained', 2, 'drained']);
});

it('leaves no store in use after a loop that take has ended', async () => {
  const enter = vi.spyOn(AsyncLocalStorage.prototype, 'enterWith');
  const disable = vi.spyOn(AsyncLocalStorage.prototype, 'disable');
  const { bus, log } = setUp();
  const jobs = bus.iterate('job', { take: 1 });
  bus.send('job', 1);
  for await (const n of jobs) log.push(n);
  expect(disable).toHaveBeenCalledAfter(enter);
});

it('frees a stalled loop, with a warning, where there is no AsyncLocalStorage', async () => {
  vi.resetModules();
  vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined);
  const { bus, log, warnings } = (await import('../support/bus.js')).setUp();
  vi.useFakeTimers();
  void (async () => {
    for await (const n of bus.iterate('job') as AsyncIterable<number>) {
      if (n < 3) await bus.sendAsync('job', n + 1);
      log.push(n);
    }
  })();
  bus.send('job', 1);
  await vi.advanceTimersByTimeAsync(10_000);
  expect(log).toEqual([1, 2, 3]);
  expect(warnings).toMatchObject([{ code: 'stalled', receiver: 'iterate' }]);
});
