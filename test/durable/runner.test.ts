import { bridge, messagePort } from 'apollo-rxbus/bridge';
import { durable, memoryStore, type DurableOptions } from 'apollo-rxbus/durable';
import { Observable } from 'rxjs';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { overlap } from '../../src/messaging/durable/tags.js';
import { gate, microtasks, setUp, thrower } from '../support/bus.js';
import { messagesOf, refusalOf } from './contract/support.js';

afterEach(() => void vi.useRealTimers());

/** A bus on a memory store, some of whose connection's methods may be replaced. */
async function open(options: Partial<DurableOptions> = {}, change = (_: any) => ({})) {
  const memory: any = memoryStore();
  const changed = {
    name: 'memory',
    async open(host: unknown) {
      const connection = await memory.open(host);
      return { ...connection, ...change(connection) };
    },
  };
  const node = setUp();
  const store = await durable(node.bus, changed, { tags: 'order.*', ...options });
  onTestFinished(() => store.close());
  return { ...node, store };
}

test.each([
  [undefined, 'options must be an object'],
  [{}, 'tags must be'],
  [{ tags: 'a', retries: 3 }, '"retries" in options'],
  [{ tags: 'a', retry: { attempts: 0 } }, 'retry.attempts must be'],
  [{ tags: 'a', retry: { delay: 5 } }, 'retry.delay must be'],
  [{ tags: 'a', timeout: -1 }, 'timeout must be'],
  [{ tags: 'a', concurrency: 1.5 }, 'concurrency must be'],
])('refuses the options %j', async (options: any, message) => {
  await expect(durable(setUp().bus, memoryStore(), options)).rejects.toThrow(message);
});

test('refuses what is no store', async () => {
  const opening = durable(setUp().bus, memoryStore as any, { tags: 'a' });
  await expect(opening).rejects.toThrow('store must be a store');
});

test('stores what is sent while it opens', async () => {
  const { bus, log, record } = setUp();
  bus.on('order.placed', record(), { durable: 'billing' });
  const opening = durable(bus, memoryStore(), { tags: 'order.*' });
  bus.send('order.placed', 1);
  await bus.drain();
  expect(log).toEqual([1]);
  await (await opening).close();
});

test.each(['at once', 'after an await'])(
  'an event waits until what its handler sent %s is stored',
  async (when) => {
    const slow = gate();
    const { bus, store } = await open({}, ({ write }) => ({
      write: async (event: any) => (
        event.tag === 'order.paid' && (await slow.promise),
        write(event)
      ),
    }));
    const pay = () => bus.send('order.paid');
    const invoice = when === 'at once' ? pay : () => Promise.resolve().then(pay);
    bus.on('order.placed', invoice, { durable: 'billing' });
    await bus.sendAsync('order.placed');
    await new Promise(setImmediate);
    expect(await store.status()).toMatchObject([{ waiting: 1 }]);
    slow.open();
    await bus.drain();
    expect(await store.status()).toMatchObject([{ waiting: 0 }]);
  },
);

test('a handler that is bound in a burst of others gets the very next send', async () => {
  const { bus, log, record } = await open();
  for (let others = 0; others < 100; others++) bus.on('other', () => {});
  bus.on('order.placed', record(), { durable: 'billing' });
  bus.send('order.placed', 1);
  await bus.drain();
  expect(log).toEqual([1]);
});

test('an event whose Observable is cut off by unbind comes again, at no cost', async () => {
  const { bus, log, errors } = await open();
  const began = gate();
  const binder = bus.on('order.placed', () => (began.open(), new Observable()), {
    durable: 'billing',
  });
  bus.send('order.placed', 1);
  await began.promise;
  binder.unbind();
  await bus.drain();
  bus.on('order.placed', (n, { attempt }) => void log.push([n, attempt]), { durable: 'billing' });
  await bus.drain();
  expect([log, errors]).toEqual([[[1, 1]], []]);
});

test('onError gets the id and the attempt of a failed event', async () => {
  const { bus } = await open({ retry: { attempts: 2, delay: () => 0 } });
  const [ids, reports] = [[] as string[], [] as unknown[]];
  bus.configure({ onError: (_, { event }) => reports.push([event.id, event.attempt, event.data]) });
  bus.on('order.placed', (_, { id }) => void ids.push(id));
  bus.on('order.placed', thrower('no'), { durable: 'billing' });
  bus.send('order.placed', 7);
  await bus.drain();
  expect(reports).toEqual([1, 2].map((attempt) => [ids[0], attempt, 7]));
});

test('a bad delay is reported, and the event is still tried again', async () => {
  vi.useFakeTimers();
  const { bus, errors } = await open({ retry: { attempts: 2, delay: () => NaN } });
  bus.on('order.placed', thrower('no'), { durable: 'billing' });
  bus.send('order.placed');
  await vi.advanceTimersByTimeAsync(600);
  expect(messagesOf(errors)).toEqual(['no', expect.stringContaining('retry.delay'), 'no']);
});

test('warns once of a name whose events wait with nobody reading', async () => {
  vi.useFakeTimers();
  const { bus, warnings } = await open();
  bus.on('order.placed', () => {}, { durable: 'gone' }).unbind();
  bus.on('order.paid', () => {}, { durable: 'gone, with no events' }).unbind();
  bus.send('order.placed');
  await vi.advanceTimersByTimeAsync(120_000);
  expect(warnings).toMatchObject([{ code: 'unread-events', receiver: 'gone' }]);
});

test('a store that fails for a while is reported once, and repeats no handler', async () => {
  vi.useFakeTimers();
  let failures = 3;
  const flaky = (finish: () => unknown) => () =>
    failures-- > 0 ? Promise.reject(new Error('away')) : finish();
  const { bus, errors, log, record, store } = await open({}, ({ take }) => ({
    take: async (...args: unknown[]) =>
      (await take(...args)).map((each: any) => ({ ...each, finish: flaky(each.finish) })),
  }));
  bus.on('order.placed', record(), { durable: 'billing' });
  bus.send('order.placed', 1);
  await vi.advanceTimersByTimeAsync(5000);
  expect([log, messagesOf(errors)]).toEqual([[1], ['away']]);
  expect(await store.status()).toMatchObject([{ waiting: 0 }]);
});

test('a send is refused while a bound name cannot be recorded', async () => {
  vi.useFakeTimers();
  let isAway = true;
  const { bus, log, record } = await open({}, ({ claim }) => ({
    claim: (...args: unknown[]) => (isAway ? Promise.reject(new Error('away')) : claim(...args)),
  }));
  bus.on('order.placed', record(), { durable: 'billing' });
  const refusal = refusalOf(bus.sendAsync('order.placed', 1));
  await vi.advanceTimersByTimeAsync(11_000);
  expect(await refusal).toContain('not on record');
  isAway = false;
  bus.send('order.placed', 2);
  await vi.advanceTimersByTimeAsync(3000);
  expect(log).toEqual([2]);
});

test('close gives up on a handler that hangs, and says so', async () => {
  vi.useFakeTimers();
  const { bus, errors, store } = await open();
  bus.on('order.placed', () => new Promise(() => {}), { durable: 'billing' });
  await bus.sendAsync('order.placed');
  await microtasks();
  await Promise.all([store.close(), vi.advanceTimersByTimeAsync(10_000)]);
  expect(messagesOf(errors)).toEqual([expect.stringContaining('billing')]);
});

test.each([
  ['a.*', '*.b', true],
  ['a.**', '*.b.c', true],
  ['**.c', 'a.**', true],
  ['a.**', 'a', false],
  ['a.*', 'a.b.c', false],
  ['**.a', '**.b', false],
])('%s and %s overlap: %s', (a, b, expected) => {
  expect([overlap(a, b), overlap(b, a)]).toEqual([expected, expected]);
});

test.each(['send', 'sendSticky'])(
  'what %s puts in a transaction is not stored on the far side of a bridge',
  async (way) => {
    const [near, far] = [setUp(), await open()];
    far.bus.on('order.*', far.record(), { durable: 'billing' });
    const { port1, port2 } = new MessageChannel();
    const links = await Promise.all([
      bridge(near.bus, messagePort(port1), { tags: 'order.*' }),
      bridge(far.bus, messagePort(port2), { tags: 'order.*' }),
    ]);
    onTestFinished(() => Promise.all(links.map((link) => link.close())).then(() => port1.close()));
    near.bus[way]('order.uncommitted', 1, { transaction: {} });
    near.bus[way]('order.plain', 2);
    await vi.waitFor(() => expect(far.log).toContain(2), { timeout: 30_000 });
    await far.bus.drain();
    expect(far.log).toEqual([2]);
    expect(far.errors).toMatchObject([
      { error: { message: expect.stringContaining('may roll back') } },
    ]);
  },
);

/** Sends a sticky value over a bridge between two buses on one store, which drops no repeats. */
async function sendStickyAcross(first: string, transaction?: object) {
  const memory: any = memoryStore();
  const shared = {
    name: 'memory',
    findTransaction: () => transaction,
    async open(host: unknown) {
      const connection = await memory.open(host);
      const write = (event: object) => connection.write({ ...event, mayRepeat: false });
      return { ...connection, write };
    },
  };
  const [near, far] = [setUp(), setUp()];
  far.bus.on('order.*', far.record(), { durable: 'billing' });
  const { port1, port2 } = new MessageChannel();
  const steps: Record<string, () => any> = {
    store: () =>
      Promise.all([near, far].map(({ bus }) => durable(bus, shared, { tags: 'order.*' }))),
    bridge: () =>
      Promise.all([
        bridge(near.bus, messagePort(port1), { tags: 'order.*' }),
        bridge(far.bus, messagePort(port2), { tags: 'order.*' }),
      ]),
    send: () => (near.bus.sendSticky('order.placed', 1), []),
  };
  onTestFinished(() => port1.close());
  for (const step of first.split(', ')) {
    for (const opened of await steps[step]!()) onTestFinished(() => opened.close());
  }
  const hasArrived = () => expect(far.bus.getStickyEvent('order.placed')).toBe(1);
  await vi.waitFor(hasArrived, { timeout: 30_000 });
  await Promise.all([near.bus.drain(), far.bus.drain()]);
  return { handled: far.log, errors: messagesOf([...near.errors, ...far.errors]) };
}

for (const order of ['store, bridge, send', 'bridge, store, send', 'store, send, bridge']) {
  test(`only its sender stores a sticky value: ${order}`, async () => {
    expect(await sendStickyAcross(order)).toEqual({ handled: [1], errors: [] });
  });

  test(`nobody stores a sticky value of an ambient transaction: ${order}`, async () => {
    const errors = [expect.stringContaining('must be awaited')];
    expect(await sendStickyAcross(order, {})).toEqual({ handled: [], errors });
  });
}

test('an event is not done if its handler sent to a store that is closed', async () => {
  const { bus, store } = await open({ retry: { attempts: 1 } });
  await (await durable(bus, memoryStore(), { tags: 'mail.*' })).close();
  bus.on('order.placed', () => bus.send('mail.due'), { durable: 'billing' });
  await bus.sendAsync('order.placed');
  await bus.drain();
  expect(await store.status()).toEqual([{ name: 'billing', waiting: 0, parked: 1 }]);
});

test('an event is not done while an async hook delays what its handler sent', async () => {
  const { bus, log, store } = await open();
  const hook = gate();
  bus.use({ send: ({ tag }, next) => (tag === 'order.billed' ? hook.promise.then(next) : next()) });
  bus.on('order.placed', () => log.push(bus.send('order.billed')), { durable: 'billing' });
  await bus.sendAsync('order.placed');
  await vi.waitFor(() => expect(log).toHaveLength(1), { timeout: 30_000 });
  await microtasks();
  expect(await store.status()).toEqual([{ name: 'billing', waiting: 1, parked: 0 }]);
  hook.open();
  await bus.drain();
  expect(await store.status()).toEqual([{ name: 'billing', waiting: 0, parked: 0 }]);
});
