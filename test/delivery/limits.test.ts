import { Apollo, Receive, Respond } from 'apollo-rxbus';
import { describe, expect, it } from 'vitest';
import { gate, microtasks, setUp } from '../support/bus.js';

describe('rule 13: maxNestedSends', () => {
  it('breaks a loop, names its tags once, and starts afresh with the next send', () => {
    const { bus, errors } = setUp({ maxNestedSends: 100 });
    let calls = 0;
    bus.on('start', () => bus.send('ping'));
    bus.on('ping', () => (calls++, bus.send('pong'), bus.send('pong')));
    bus.on('pong', () => (calls++, bus.send('ping')));
    bus.send('start');
    expect([calls, errors.length]).toEqual([100, 1]);
    expect(errors[0]!.error).toBeInstanceOf(RangeError);
    for (const part of ['maxNestedSends', '"ping"', '"pong"']) {
      expect(errors[0]!.error.message).toContain(part);
    }
    bus.send('start');
    expect([calls, errors.length]).toEqual([200, 2]);
  });

  it('stops at a million by default', () => {
    const { bus, errors } = setUp();
    let calls = 0;
    bus.on('echo', () => (calls++, bus.send('echo')));
    bus.send('echo');
    expect([calls, errors.length]).toEqual([1_000_001, 1]);
  });

  it.each([{ subscribeOn: 'computation' }, { backpressure: 'buffer' }] as const)(
    'breaks a loop that starts from events held by %o',
    async (options) => {
      const { bus, errors } = setUp({ maxNestedSends: 100 });
      let calls = 0;
      const echo = (_data) => (calls++ ? calls < 10_000 && bus.send('echo') : Promise.resolve());
      bus.on('echo', echo, options);
      [1, 2, 3].forEach((n) => bus.send('echo', n));
      await microtasks();
      expect([calls, errors.length]).toEqual([105, 1]);
    },
  );

  it('lets each held event send its share', async () => {
    const { bus, errors, log, record } = setUp({ maxNestedSends: 1 });
    bus.on('a', (n) => bus.send('b', n), { subscribeOn: 'computation' });
    bus.on('b', record());
    [1, 2, 3].forEach((n) => bus.send('a', n));
    await microtasks();
    expect([log, errors]).toEqual([[1, 2, 3], []]);
  });

  it('rejects a responder that asks itself without end', async () => {
    const { bus } = setUp({ maxNestedSends: 100 });
    let calls = 0;
    bus.respond('a', () => ++calls < 1000 && bus.request('a'));
    await expect(bus.request('a')).rejects.toThrow(/maxNestedSends.*"a"/);
  });

  it('does not store a refused sticky value', () => {
    const { bus } = setUp({ maxNestedSends: 2 });
    bus.on('n', (n: number) => bus.sendSticky('n', n + 1));
    bus.send('n', 0);
    expect(bus.getStickyEvent('n')).toBe(2);
  });

  it('ends when onError itself sends', () => {
    let reports = 0;
    const bus = new Apollo({ maxNestedSends: 3, onError: () => (reports++, bus.send('echo')) });
    bus.on('echo', () => bus.send('echo'));
    bus.send('echo');
    expect(reports).toBe(1);
  });
});

describe('rule 13: maxPending', () => {
  it('refuses events past it once, delivers the rest, and spares inline receivers', async () => {
    const { bus, errors, log, record } = setUp({ maxPending: 3 });
    let inline = 0;
    bus.on('*', record('first'), { observeOn: 'computation' });
    bus.on('*', record('second'), { observeOn: 'computation' });
    bus.on('*', () => inline++);
    ['a', 'a', 'b', 'c', 'c'].forEach((tag, n) => bus.send(tag, n));
    await microtasks();
    expect(log.join()).toBe('first:0,second:0,first:1,second:1,first:2,second:2');
    expect([inline, errors.length]).toEqual([5, 1]);
    expect(errors[0]!.error.message).toMatch(/maxPending.*"a", "b", "c"/);

    for (let n = 0; n < 5; n++) bus.send('d', n);
    expect(errors).toHaveLength(2);
    expect(errors[1]!.error.message).not.toContain('"a"');
  });

  it('counts buffered events, and frees them on unbind', () => {
    const { bus, errors } = setUp({ maxPending: 2 });
    for (let round = 0; round < 3; round++) {
      const binder = bus.on('a', () => gate().promise, { backpressure: 'buffer' });
      [1, 2, 3].forEach((n) => bus.send('a', n));
      binder.unbind();
    }
    expect(errors).toEqual([]);
    bus.iterate('a');
    [1, 2, 3].forEach((n) => bus.send('a', n));
    expect(errors).toHaveLength(1);
  });

  it('rejects a refused sendAsync', async () => {
    const { bus } = setUp({ maxPending: 1 });
    bus.on('a', () => {}, { observeOn: 'computation' });
    bus.send('a');
    bus.send('a');
    await expect(bus.sendAsync('a')).rejects.toMatchObject({ errors: [expect.any(RangeError)] });
  });
});

describe('rule 13: wrong arguments', () => {
  const handler = () => {};
  it.each<[string, (bus: any) => unknown]>([
    ['tag', (bus) => bus.send('')],
    ['tag', (bus) => (bus.on('1', handler), bus.send('1'), bus.send(1))],
    ['tag', (bus) => (bus.on(Date, handler), bus.post(new Date()), bus.send(Date))],
    ['tag', (bus) => bus.sendSticky(undefined)],
    ['tag', (bus) => bus.sendAsync(null)],
    ['tag', (bus) => bus.on(['a', 3], handler)],
    ['tag', (bus) => bus.on(handler, handler)],
    ['tags', (bus) => bus.on([], handler)],
    ['tag', (bus) => bus.toObservable('')],
    ['tag', (bus) => bus.getStickyEvent()],
    ['tag', (bus) => bus.removeStickyEvent()],
    ['tag', (bus) => bus.hasObservers('')],
    ['tag', (bus) => bus.request('')],
    ['tag', (bus) => bus.respond(7, handler)],
    ['event', (bus) => bus.post({})],
    ['event', (bus) => bus.postSticky('text')],
    ['event', (bus) => bus.post(null)],
    ['handler', (bus) => bus.on('a')],
    ['handler', (bus) => bus.respond('a', 1)],
    ['options', (bus) => bus.on('a', handler, 'io')],
    ['options', (bus) => bus.on('a', handler, null)],
    ['priorty', (bus) => bus.on('a', handler, { priorty: 1 })],
    ['type', (bus) => bus.on('a', handler, { type: 'STICKY' })],
    ['observeOn', (bus) => bus.on('a', handler, { observeOn: 'ui' })],
    ['subscribeOn', (bus) => bus.on('a', handler, { subscribeOn: 1 })],
    ['priority', (bus) => bus.on('a', handler, { priority: NaN })],
    ['take', (bus) => bus.on('a', handler, { take: 0 })],
    ['take', (bus) => bus.on('a', handler, { take: 1.5 })],
    ['backpressure', (bus) => bus.on('a', handler, { backpressure: 'all' })],
    ['signal', (bus) => bus.on('a', handler, { signal: new AbortController() })],
    ['signal', (bus) => bus.bind({}, { signal: 1 })],
    ['ofType', (bus) => bus.toObservable('a', 'string')],
    ['timeout', (bus) => bus.request('a', 1, { timeout: -1 })],
    ['target', (bus) => bus.bind(undefined)],
    ['target', (bus) => bus.bind(class {})],
    ['target', (bus) => bus.unbind(undefined)],
    ['binder', (bus) => bus.init(class {})],
    ['teardown', (bus) => bus.on('a', handler).add(1)],
    ['onError', (bus) => bus.configure({ onError: 1 })],
    ['gpu', (bus) => bus.configure({ schedulers: { gpu: {} } })],
    ['io', (bus) => bus.configure({ schedulers: { io: {} } })],
    ['schedulers', (bus) => bus.configure({ schedulers: 5 })],
    ['maxPending', (bus) => bus.configure({ maxPending: 0 })],
    ['maxNestedSends', () => new Apollo({ maxNestedSends: -1 })],
    ['onWarning', (bus) => bus.configure({ onWarning: 1 })],
    ['mismatch', (bus) => bus.configure({ mismatch: 'ignore' })],
    ['mismatch', (bus) => bus.on('a', handler, { mismatch: 'skip' })],
    ['rejectWith', (bus) => bus.configure({ rejectWith: 'last' })],
    ['isolated', (bus) => bus.on('a', handler, { isolated: 1 })],
    ['toString', (bus) => bus.on('a', handler, { toString: 1 })],
    ['tag', (bus) => bus.sendSerial('')],
    ['tag', (bus) => bus.subject(Date)],
    ['sticky', (bus) => bus.subject('a', { sticky: 'yes' })],
    ['timeout', (bus) => bus.drain({ timeout: 0 })],
    ['tag', () => Receive('')],
    ['type', () => Receive('a', 'io' as any)],
    ['tag', () => Respond('')],
  ])('throws a TypeError that names %s (%#)', (name, call) => {
    expect(() => call(new Apollo())).toThrow(TypeError);
    expect(() => call(new Apollo())).toThrow(
      new RegExp(`^apollo-rxbus: .*\\b${name}\\b.* must be`),
    );
  });
});
