import { defer, EMPTY, finalize, of, Subject, tap, throwError } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { microtasks, setUp } from '../support/bus.js';

describe.each([
  ['a plain handler', {}, false],
  ['a scheduled handler', { observeOn: 'computation' }, false],
  ['a last take', { take: 1 }, false],
  ['a handler in a hook', {}, true],
] as const)('an Observable from %s', (_name, options, isHooked) => {
  function setUpStream() {
    const setup = setUp({ rejectWith: 'first' });
    const source = new Subject();
    if (isHooked) setup.bus.use({ receive: (_event, _receiver, next) => next() });
    const save = (_) => source.pipe(finalize(() => setup.log.push('ended')));
    return { ...setup, source, binder: setup.bus.on('t', save, options) };
  }

  it('is awaited by the sender and by drain, and gives its last value', async () => {
    const { bus, source } = setUpStream();
    const results = bus.collect('t');
    await expect(bus.drain({ timeout: 10 })).rejects.toThrow('save');
    [1, 2].forEach((n) => source.next(n));
    source.complete();
    expect(await results).toEqual([2]);
  });

  it('has its error heard', async () => {
    const { bus, errors, source } = setUpStream();
    bus.send('t');
    await microtasks();
    source.error('no');
    await bus.drain();
    expect(errors).toEqual([{ error: 'no', tag: 't', receiver: 'save' }]);
  });
});

it('unsubscribes on unbind, and lets the sender go', async () => {
  const { bus, log } = setUp();
  const binder = bus.on('t', () => new Subject().pipe(finalize(() => log.push('ended'))));
  const sent = bus.sendAsync('t');
  binder.unbind();
  await sent;
  expect(log).toEqual(['ended']);
});

it('runs one at a time under back pressure, also from an async handler', async () => {
  const { bus, log } = setUp();
  const gates = [new Subject(), new Subject()];
  const work = (n) => microtasks().then(() => defer(() => (log.push(n), gates[n]!)));
  bus.on('t', work, { backpressure: 'buffer' });
  [0, 1].forEach((n) => bus.send('t', n));
  await expect.poll(() => log).toEqual([0]);
  for (const gate of gates) gate.complete();
  await bus.drain();
  expect(log).toEqual([0, 1]);
});

it('leaves alone, with one warning each, a Subject and what an arrow assigns', async () => {
  const { bus, log, warnings } = setUp();
  const view = { subject: new Subject(), items$: EMPTY as unknown };
  bus.on('t', () => view.subject);
  bus.on('t', () => (view.items$ = defer(() => of(log.push('loaded')))));
  await bus.sendAsync('t');
  await bus.sendAsync('t');
  expect([log, view.subject.observed]).toEqual([[], false]);
  expect(warnings.map(({ code }) => code)).toEqual(['observable-ignored', 'observable-ignored']);
});

it('subscribes where only an inner arrow function assigns', async () => {
  const { bus, warnings } = setUp();
  const view = { count: 0 };
  bus.on('t', () => of(2).pipe(tap((count) => (view.count = count))));
  await bus.sendAsync('t');
  expect([view.count, warnings]).toEqual([2, []]);
});

describe("a responder's Observable", () => {
  it('answers with its last value, or its error', async () => {
    const { bus } = setUp();
    bus.respond('last', () => of(1, 2));
    bus.respond('async', () => Promise.resolve(of(3)));
    bus.respond('fails', () => throwError(() => new Error('no')));
    expect([await bus.request('last'), await bus.request('async')]).toEqual([2, 3]);
    await expect(bus.request('fails')).rejects.toThrow('no');
  });

  it('ends when the caller stops waiting', async () => {
    const { bus, log } = setUp();
    bus.respond('t', () => new Subject().pipe(finalize(() => log.push('ended'))));
    await expect(bus.request('t', 0, { timeout: 5 })).rejects.toMatchObject({ code: 'timeout' });
    await bus.drain();
    expect(log).toEqual(['ended']);
  });

  it('is the answer itself if it is a Subject', async () => {
    const { bus, warnings } = setUp();
    const subject = new Subject();
    bus.respond('t', () => subject);
    expect(await bus.request('t')).toBe(subject);
    expect(warnings).toMatchObject([{ code: 'observable-ignored' }]);
  });
});
