import { expect, it } from 'vitest';
import { microtasks, setUp } from '../support/bus.js';

const copyOfPlaced = () => class Placed {};

it('warns once of one function that is subscribed again and again', async () => {
  const { bus, warnings } = setUp();
  const render = () => {};
  for (let at = 0; at < 5000; at++) bus.on('rows', () => {});
  for (let at = 0; at < 5000; at++) bus.on('other', render).unbind();
  await microtasks();
  expect(warnings).toEqual([]);
  for (let at = 0; at < 100_000; at++) bus.on('rows', render);
  await microtasks();
  expect(warnings).toMatchObject([{ code: 'leak', tag: 'rows', receiver: 'render' }]);
});

it.each([
  ['another class', (bus, Other) => bus.post(new Other()), 'another class named Placed'],
  ['its subclass', (bus, Other) => bus.post(new (class extends Other {})()), 'another class'],
  ['text', (bus) => bus.send('Placed', {}), 'post(event)'],
])('warns once if %s has the name of a received class', async (_name, send, text) => {
  const { bus, warnings } = setUp();
  const Placed = copyOfPlaced();
  bus.on('**', () => {});
  const binder = bus.on(Placed, function reserve() {});
  bus.post(new (class extends Placed {})());
  await microtasks();
  expect(warnings).toEqual([]);
  [1, 2].forEach(() => send(bus, copyOfPlaced()));
  binder.unbind();
  send(bus, copyOfPlaced());
  await microtasks();
  expect(warnings).toMatchObject([
    { code: 'namesake', receiver: 'reserve', message: expect.stringContaining(text) },
  ]);
});

it('warns of a refused payload whose class has the right name, also on a pattern', () => {
  const { bus, warnings } = setUp();
  bus.toObservable('order.*', copyOfPlaced()).subscribe();
  bus.send('order.placed', new (copyOfPlaced())());
  expect(warnings).toMatchObject([{ code: 'namesake' }]);
});

it('takes an object and its Vue proxy for one subscriber', () => {
  const { bus } = setUp();
  const target = {};
  const proxy = new Proxy(target, { get: (raw, key) => (key === '__v_raw' ? raw : undefined) });
  expect(bus.bind(proxy)).toBe(bus.bind(target));
  bus.unbind(proxy);
  expect(bus.isBound(target)).toBe(false);
});

it('names every typed receiver that a payload skips', () => {
  const { bus, warnings } = setUp();
  class Ledger {
    book() {}
    count() {}
  }
  const bindings = ['book', 'count'].map((method) => ({
    method,
    options: { tag: 't' },
    wrapped: true,
    accepts: (data) => data !== undefined,
    call: () => expect.unreachable(),
  }));
  bus.init({ format: 1, describe: (add) => add(Ledger, bindings) });
  [new Ledger(), new Ledger()].forEach((ledger) => bus.bind(ledger));
  [1, 2].forEach(() => bus.send('t'));
  expect(warnings.map(({ message }) => message)).toEqual([
    expect.stringContaining(': Ledger.book, Ledger.count did not get "t"'),
  ]);
});
