// @vitest-environment happy-dom
import { act } from 'react';
import { Observable } from 'rxjs';
import { expect, test, vi } from 'vitest';
import { Apollo } from '../../src/core/index.js';
import { useSticky } from '../../src/frameworks/react/index.js';
import { render } from './render.js';

function Value({ tag = 'a' as any, onRender = (_value) => {} }) {
  const value = useSticky(tag);
  onRender(value);
  return `[${JSON.stringify(value)}]`;
}

function busWith(values) {
  const bus = new Apollo();
  for (const tag in values) bus.sendSticky(tag, values[tag]);
  return bus;
}

test('has the stored value in its first render', () => {
  const onRender = vi.fn();
  render(<Value onRender={onRender} />, busWith({ a: 1 }));
  expect(onRender).toHaveBeenNthCalledWith(1, 1);
});

test.each([0, '', false, null])('follows a sticky send of %j', (value) => {
  const { bus, container } = render(<Value />);
  act(() => bus.sendSticky('a', value));
  expect(container.textContent).toBe(`[${JSON.stringify(value)}]`);
});

test.each([
  ['removeStickyEvent', (bus) => bus.removeStickyEvent('a')],
  ['removeAllStickyEvents', (bus) => bus.removeAllStickyEvents()],
  ['a sticky-remove receiver', (bus) => bus.on('a', () => {}, { type: 'sticky-remove' })],
  ['reset', (bus) => bus.reset()],
])('follows a removal by %s, and the next value', (_, remove) => {
  const { bus, container } = render(<Value />, busWith({ a: 1 }));
  act(() => void remove(bus));
  expect(container.textContent).toBe('[undefined]');
  act(() => bus.reset());
  act(() => bus.sendSticky('a', 2));
  expect(container.textContent).toBe('[2]');
});

test('does not render for a plain send or another tag', () => {
  const onRender = vi.fn();
  const { bus } = render(<Value onRender={onRender} />);
  onRender.mockClear();
  act(() => bus.send('a', 1));
  act(() => bus.sendSticky('b', 1));
  expect(onRender).not.toHaveBeenCalled();
});

test('takes an event class', () => {
  class Theme {
    name = 'dark';
  }
  const { bus, container } = render(<Value tag={Theme} />);
  act(() => bus.postSticky(new Theme()));
  expect(container.textContent).toBe('[{"name":"dark"}]');
});

test('follows a change of tag or bus', () => {
  const { bus, container, show } = render(<Value />, busWith({ a: 1 }));
  show(<Value tag="b" />);
  act(() => bus.sendSticky('b', 2));
  expect(container.textContent).toBe('[2]');
  show(<Value tag="b" />, busWith({ b: 3 }));
  expect(container.textContent).toBe('[3]');
});

test('is not a receiver, so it hides no dead event', () => {
  const { bus } = render(<Value />);
  const dead = vi.fn();
  bus.deadEvents.subscribe(dead);
  act(() => bus.sendSticky('a', 1));
  expect(bus.hasObservers()).toBe(false);
  expect(dead).toHaveBeenCalledOnce();
});

test('watches a bus once, until its last component leaves', () => {
  const bus = new Apollo();
  const changes = bus.stickyChanges;
  let watchers = 0;
  const counted = new Observable((observer) => {
    watchers++;
    observer.add(() => watchers--);
    return changes.subscribe(observer);
  });
  Object.defineProperty(bus, 'stickyChanges', { value: counted });
  const values = (...keys) => keys.map((key) => <Value key={key} tag={key[0]} />);

  const { container, show } = render(values('a1', 'a2', 'b1'), bus);
  expect(watchers).toBe(1);
  show(values('a2'));
  act(() => bus.sendSticky('a', 1));
  expect(container.textContent).toBe('[1]');
  show(null);
  expect(watchers).toBe(0);
});
