// @vitest-environment happy-dom
import { expect, test } from 'vitest';
import { useBind } from '../../src/frameworks/react/index.js';
import { Counter, counterBus } from './counter.js';
import { render } from './render.js';

function Bound({ target }) {
  useBind(target);
  return null;
}

const holders = (target, ...keys) => keys.map((key) => <Bound key={key} target={target} />);

test('leaves one binding under StrictMode, and none after unmounting', () => {
  const counter = new Counter();
  const { bus, show } = render(<Bound target={counter} />, counterBus());
  bus.send('tick');
  show(null);
  bus.send('tick');
  expect(counter.calls).toBe(1);
  expect(bus.hasObservers()).toBe(false);
});

test('moves to a new target', () => {
  const [first, second] = [new Counter(), new Counter()];
  const { bus, show } = render(<Bound target={first} />, counterBus());
  show(<Bound target={second} />);
  bus.send('tick');
  expect([first.calls, second.calls]).toEqual([0, 1]);
});

test('moves to a new bus', () => {
  const counter = new Counter();
  const next = counterBus();
  const { bus, show } = render(<Bound target={counter} />, counterBus());
  show(<Bound target={counter} />, next);
  expect([bus.isBound(counter), next.isBound(counter)]).toEqual([false, true]);
});

test.each(['first', 'second'])('keeps a shared object bound while the %s holder stays', (key) => {
  const counter = new Counter();
  const { bus, show } = render(holders(counter, 'first', 'second'), counterBus());
  bus.send('tick');
  show(holders(counter, key));
  bus.send('tick');
  show(null);
  bus.send('tick');
  expect(counter.calls).toBe(2);
});

test('leaves alone a binding that was made outside React', () => {
  const counter = new Counter();
  const bus = counterBus();
  bus.bind(counter);
  render(<Bound target={counter} />, bus).show(null);
  expect(bus.isBound(counter)).toBe(true);
});

test('does not let the holder of an ended binding end a newer one', () => {
  const counter = new Counter();
  const { bus, show } = render(holders(counter, 'old'), counterBus());
  bus.unbind(counter);
  show(holders(counter, 'old', 'new'));
  show(holders(counter, 'new'));
  expect(bus.isBound(counter)).toBe(true);
  show(null);
  expect(bus.isBound(counter)).toBe(false);
});

test('throws the error of a missing binder', () => {
  expect(() => render(<Bound target={new Counter()} />)).toThrow('Counter.count');
});
