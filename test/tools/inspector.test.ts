import { describe, expect, it } from 'vitest';
import { inspect } from 'apollo-rxbus/inspector';
import { microtasks, setUp, thrower } from '../support/bus.js';

function setUpInspected() {
  const setup = setUp();
  const printed: string[] = [];
  const binder = inspect(setup.bus, { print: (text) => printed.push(text) });
  const text = () => printed.join('\n').replace(/[\d.]+ ms/g, 'N ms');
  return { ...setup, text, finish: () => (binder.unbind(), text()) };
}

it('prints who took an event, refused it and failed, and what it caused', async () => {
  const { bus, text } = setUpInspected();
  bus.on('order', thrower('no paper'));
  bus.toObservable('order', Date).subscribe();
  const reserve = async () => (await microtasks(), bus.send('stock.low', { sku: 'mug' }));
  bus.on('order', reserve, { observeOn: 'io' });
  bus.send('order', { id: 7 });
  await expect.poll(text).toContain('stock.low');
  expect(text().match(/^[^!].*/gm)).toEqual([
    'order {id: 7}',
    '├─ ✗ failing failed: Error: no paper',
    '├─ – toObservable refused: the payload is a plain object, not a Date',
    '├─ ✓ reserve took it in N ms',
    '└─ stock.low {sku: "mug"} ← reserve',
    '   └─ – dead: nobody receives it',
  ]);
  expect(text()).toContain('! payload-mismatch: toObservable did not get "order"');
});

it.each([
  ['stopped it', (bus) => bus.on('t', (_data, event) => event.stopPropagation())],
  ['waits for io', (bus) => bus.on('t', () => {}, { observeOn: 'io' })],
  ["'drop' dropped it", (bus) => bus.on('t', microtasks, { backpressure: 'drop' })],
  ['a hook kept it back', (bus) => bus.use({ send() {} })],
])('says why a handler has not run: %s', async (reason, prepare) => {
  const { bus, finish } = setUpInspected();
  prepare(bus);
  bus.send('t');
  bus.send('t');
  await microtasks();
  await microtasks();
  expect(finish()).toContain(reason);
});

it('shows requests, replays and a receiver that left before its turn', async () => {
  const { bus, finish } = setUpInspected();
  await bus.request('price').catch(() => {});
  bus.sendSticky('t', 1);
  bus.on('t', function late() {}, { type: 'sticky', observeOn: 'io' }).unbind();
  expect(finish()).toMatch(
    /price \[request\]\n.*no responder[^]*t \[replay\] 1\n.*late was not called, and is unbound/,
  );
});

describe('a payload', () => {
  const cyclic: any = { list: [] };
  cyclic.list.push(cyclic);
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const guarded = Object.defineProperty({}, 'a', {
    enumerable: true,
    get: () => expect.unreachable(),
  });

  it.each([
    ['cyclic', cyclic, '{list: [(cycle)]}'],
    ['with a getter', guarded, '{a: (getter)}'],
    ['revoked', [proxy], '[(unreadable)'],
    ['huge', new Array(1e9), '[undefined, undefined'],
    ['long', 'x'.repeat(1e7), 'xxx…'],
    ['with escapes', { '\u001b[2J\n': 1n }, '{\\u001b[2J\\u000a: 1}'],
  ])('that is %s stays short text', (_name, data, shown) => {
    const { bus, errors, finish } = setUpInspected();
    bus.send('t', data);
    expect([finish(), errors]).toEqual([expect.stringContaining(shown), []]);
    expect(finish().length).toBeLessThan(250);
  });
});

it('keeps a bounded number of events, and says how many it missed', () => {
  const { bus, finish } = setUpInspected();
  for (let at = 0; at < 20_000; at++) bus.send('t', at);
  const shown = finish().match(/^t \d+$/gm)!.length;
  expect(shown).toBeLessThanOrEqual(1000);
  expect(finish()).toContain(`… ${20_000 - shown} events came too fast`);
});

it('changes no order, dead event, hasObservers, or what a bridge sees', async () => {
  async function run(isInspected: boolean) {
    const { bus, log, record } = setUp();
    if (isInspected) inspect(bus, { print() {} });
    const port = bus[Symbol.for('apollo-rxbus.port')];
    log.push(bus.hasObservers(), port.isWatched(), await port.sendAsync('t', 0, false, {}));
    bus.deadEvents.subscribe(({ tag }) => log.push(`dead ${String(tag)}`));
    bus.toObservable('t', (n) => n === 1).subscribe(record('picked'));
    bus.on('t', (n) => microtasks().then(() => log.push(n)), { backpressure: 'buffer' });
    bus.on('t', (n) => bus.send('nested', n), { observeOn: 'computation' });
    [1, 2].forEach((n) => bus.send('t', n));
    await bus.drain();
    return log;
  }
  expect(await run(true)).toEqual(await run(false));
});

it("can list a view's handlers, which have no tag, for as long as it is bound", () => {
  const port = setUp().bus[Symbol.for('apollo-rxbus.port')];
  const bind = (_view, { receiver }) => receiver('Cart.pay', () => {});
  const names = () => port.receivers().map(({ handler }) => handler.name);
  const binder = port.bindAs({}, { methods: [], extensions: [{ bind }] });
  expect(names()).toEqual(['Cart.pay']);
  binder.unbind();
  expect(names()).toEqual([]);
});
