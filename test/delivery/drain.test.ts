import { afterEach, expect, it, vi } from 'vitest';
import { gate, microtasks, setUp } from '../support/bus.js';

afterEach(() => void vi.useRealTimers());

it('resolves on an idle bus, and leaves no timer', async () => {
  vi.useFakeTimers();
  await setUp().bus.drain();
  expect(vi.getTimerCount()).toBe(0);
});

it('waits for scheduled, buffered and open calls, and for what they send', async () => {
  const { bus, log, record } = setUp();
  const relay = async (n) => {
    await new Promise(setImmediate);
    bus.send('second', n);
  };
  bus.on('first', relay, { backpressure: 'buffer', subscribeOn: 'io' });
  bus.on('second', (n) => Promise.resolve().then(() => bus.send('third', n)));
  bus.on('third', record(), { observeOn: 'io' });
  [1, 2, 3].forEach((n) => bus.send('first', n));
  await bus.drain();
  expect(log).toEqual([1, 2, 3]);
});

it('waits for every receiver of a serial event', async () => {
  const { bus, log } = setUp();
  for (const name of 'ab') bus.on('t', () => new Promise(setImmediate).then(() => log.push(name)));
  void bus.sendSerial('t');
  await bus.drain();
  expect(log).toEqual(['a', 'b']);
});

it('counts what the handler that asks has sent', async () => {
  const { bus, log, record } = setUp();
  let drained;
  bus.on('stop', () => {
    drained = bus.drain();
    bus.send('last', 1);
  });
  bus.on('last', record(), { observeOn: 'io' });
  bus.send('stop');
  await drained;
  expect(log).toEqual([1]);
});

it('rejects after 30 s, naming who is at work, unbound or not', async () => {
  vi.useFakeTimers();
  const { bus } = setUp();
  const saving = gate();
  const save = () => saving.promise;
  const quick = () => Promise.resolve();
  const price = () => saving.promise;
  const binder = bus.on('t', save);
  bus.on('t', quick);
  bus.respond('price', price);
  bus.send('t');
  void bus.request('price', 1, { timeout: Infinity });
  binder.unbind();
  const outcome = vi.fn();
  bus.drain().catch(({ message }) => outcome(message));
  const patient = bus.drain({ timeout: Infinity });
  await vi.advanceTimersByTimeAsync(29_999);
  expect(outcome).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(1);
  expect(outcome).toHaveBeenCalledWith(expect.stringMatching(/at work: save, price$/));
  saving.open();
  await microtasks();
  await expect(patient).resolves.toBeUndefined();
});

it('waits for the body of a loop over iterate, which may await a send of another tag', async () => {
  const { bus, log, record } = setUp();
  bus.on('done', record());
  const loop = async () => {
    for await (const n of bus.iterate('job', { take: 2 })) {
      await new Promise((resolve) => setTimeout(resolve, 5));
      await bus.sendAsync('done', n);
    }
  };
  void loop();
  [1, 2].forEach((n) => bus.send('job', n));
  await bus.drain();
  expect(log).toEqual([1, 2]);
});

it('does not wait for somebody who has pulled from an iterator by hand', async () => {
  const { bus } = setUp();
  const pulled = bus.iterate('job').next();
  bus.send('job', 1);
  await bus.drain({ timeout: 1000 });
  expect((await pulled).value).toBe(1);
});
