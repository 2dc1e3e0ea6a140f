import { describe, expect, it } from 'vitest';
import { gate, microtasks, setUp, thrower } from '../support/bus.js';

describe('collect', () => {
  it('gives the results in delivery order, however late each comes', async () => {
    const { bus } = setUp();
    bus.on('t', () => 'scheduled', { observeOn: 'io' });
    bus.on('t', () => microtasks().then(() => 'async'));
    bus.on('t', thrower('apart'), { isolated: true });
    bus.on('t', () => 'not awaited', { detached: true });
    bus.on('*', () => 'first', { priority: 1 });
    expect(await bus.collect('t')).toEqual(['first', 'scheduled', 'async', undefined]);
    expect(await bus.collect('un.heard')).toEqual([]);
  });

  it('rejects as sendAsync does', async () => {
    const { bus } = setUp({ rejectWith: 'first' });
    bus.on('t', thrower('no'));
    await expect(bus.collect('t')).rejects.toThrow('no');
  });
});

it('postAsync waits for the receivers of the class and its bases', async () => {
  const { bus, log } = setUp();
  bus.on(Error, () => microtasks().then(() => log.push('done')));
  await bus.postAsync(new RangeError());
  expect(log).toEqual(['done']);
});

it.each(['main', 'io'] as const)('only drain waits for a detached receiver on %s', async (on) => {
  const { bus, errors } = setUp();
  const { promise, fail } = gate();
  bus.on('t', () => promise, { detached: true, observeOn: on, backpressure: 'buffer' });
  await Promise.all([bus.sendAsync('t'), bus.sendSerial('t')]);
  await expect(bus.drain({ timeout: 20 })).rejects.toThrow('still at work');
  fail(new Error('late'));
  await bus.drain();
  expect(errors).toHaveLength(2);
});

it("the bus's isolated is a default, which a receiver may refuse", async () => {
  const { bus, errors } = setUp({ isolated: true, rejectWith: 'first' });
  bus.on('t', thrower('apart'));
  bus.on('t', thrower('heard'), { isolated: false });
  await expect(bus.sendAsync('t')).rejects.toThrow('heard');
  expect(errors).toMatchObject([{ error: new Error('apart') }]);
});

it('filter: false on the bus leaves ofType alone', () => {
  const { bus, log, record } = setUp({ filter: false });
  bus.toObservable('t', String).subscribe(record());
  for (const data of [1, 'a']) bus.send('t', data);
  expect(log).toEqual(['a']);
});
