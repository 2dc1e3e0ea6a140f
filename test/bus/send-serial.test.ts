import { describe, expect, it } from 'vitest';
import { gate, microtasks, setUp, thrower } from '../support/bus.js';

describe('sendSerial', () => {
  it('calls one receiver at a time, in delivery order, whatever its thread', async () => {
    const { bus, log } = setUp();
    const step = (name) => async () => {
      log.push(`${name} starts`);
      await new Promise(setImmediate);
      log.push(`${name} ends`);
    };
    bus.on('t', step('b'), { observeOn: 'io' });
    bus.on('*', () => log.push('c'));
    bus.on('t', step('a'), { priority: 1 });
    await bus.sendSerial('t');
    expect(log).toEqual(['a starts', 'a ends', 'b starts', 'b ends', 'c']);
  });

  const failure = new Error('no');
  it.each([
    [
      'throws',
      () => {
        throw failure;
      },
    ],
    ['rejects', () => Promise.reject(failure)],
  ])('stops at a receiver that %s, and rejects with that very error', async (_, failing) => {
    const { bus, log, record, errors } = setUp();
    for (const handler of [record('before'), failing, record('after')]) bus.on('t', handler);
    await expect(bus.sendSerial('t', 1)).rejects.toBe(failure);
    expect([log, errors]).toEqual([['before:1'], []]);
  });

  it('skips who leaves meanwhile, leaves out who comes, and lets other events pass', async () => {
    const { bus, log, record } = setUp();
    const slow = gate();
    bus.on('t', () => slow.promise);
    const leaver = bus.on('t', record('leaver'));
    bus.on(['t', 'other'], record('stayer'));
    const sent = bus.sendSerial('t', 1);
    leaver.unbind();
    bus.on('t', record('newcomer'));
    bus.send('other', 2);
    slow.open();
    await sent;
    expect(log).toEqual(['stayer:2', 'stayer:1']);
  });

  it('is one event to watchers, and a dead one if nobody receives it', async () => {
    const { bus, log } = setUp();
    bus.events.subscribe(({ tag }) => log.push(tag));
    bus.deadEvents.subscribe(({ tag }) => log.push(`dead ${String(tag)}`));
    bus.on('t', () => Promise.resolve());
    bus.on('t', () => Promise.resolve());
    await bus.sendSerial('t');
    await bus.sendSerial('u');
    expect(log).toEqual(['t', 'u', 'dead u']);
  });

  it('does not grow the stack with its receivers', async () => {
    const { bus, log, errors } = setUp();
    for (let n = 0; n < 20_000; n++) bus.on('t', () => log.push(n), { observeOn: 'trampoline' });
    await bus.sendSerial('t');
    expect([log.length, errors]).toEqual([20_000, []]);
  });
});

it("rejects sendAsync with the first failure under rejectWith 'first', after all end", async () => {
  const { bus, errors } = setUp({ rejectWith: 'first' });
  const first = new Error('first');
  const slow = gate();
  bus.on('t', () => slow.promise);
  bus.on('t', () => Promise.reject(first));
  const sent = bus.sendAsync('t');
  await microtasks();
  slow.fail(new Error('second'));
  await expect(sent).rejects.toBe(first);
  expect(errors).toMatchObject([{ error: { message: 'second' } }]);
});

it.each(['sendAsync', 'sendSerial'])('keeps an isolated failure from %s', async (method) => {
  const { bus, log, record, errors } = setUp();
  bus.on('t', thrower('now'), { isolated: true });
  bus.on('t', () => Promise.reject(new Error('later')), { isolated: true, observeOn: 'io' });
  bus.on('t', record());
  await bus[method]('t', 1);
  expect([log, errors.map(({ error }) => error.message)]).toEqual([[1], ['now', 'later']]);
});
