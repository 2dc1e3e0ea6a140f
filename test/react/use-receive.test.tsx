// @vitest-environment happy-dom
import { act, startTransition, Suspense, use, useEffect, useLayoutEffect, useState } from 'react';
import { flushSync } from 'react-dom';
import { expect, test, vi } from 'vitest';
import { Apollo } from '../../src/core/index.js';
import { useBus, useReceive } from '../../src/frameworks/react/index.js';
import { render } from './render.js';

function Listener({ tags = 'a' as any, handler, options = undefined as any }) {
  useReceive(tags, handler, options);
  return null;
}

const payloads = (handler) => handler.mock.calls.map(([data]) => data);

test('leaves one subscription under StrictMode, and none after unmounting', () => {
  const handler = vi.fn();
  const { bus, show } = render(<Listener handler={handler} />);
  bus.send('a', 1);
  show(null);
  bus.send('a', 2);
  expect(handler.mock.calls).toEqual([[1, expect.objectContaining({ tag: 'a', data: 1 })]]);
  expect(bus.hasObservers()).toBe(false);
});

test('uses the shared bus where there is no provider', () => {
  const handler = vi.fn();
  render(<Listener handler={handler} />, null);
  Apollo.get().send('a', 1);
  expect(payloads(handler)).toEqual([1]);
});

test('calls the latest handler, and does not resubscribe for inline tags and options', () => {
  class Ping {}
  const [old, latest] = [vi.fn(), vi.fn()];
  const { bus, show } = render(
    <Listener tags={['a', Ping]} handler={old} options={{ priority: 1 }} />,
  );
  const on = vi.spyOn(bus, 'on');
  show(<Listener tags={['a', Ping]} handler={latest} options={{ take: undefined, priority: 1 }} />);
  bus.send('a', 1);
  bus.post(new Ping());
  expect(on).not.toHaveBeenCalled();
  expect(old).not.toHaveBeenCalled();
  expect(payloads(latest)).toEqual([1, new Ping()]);
});

test("has the latest handler in place before a child's layout effect sends", () => {
  function Child({ round }) {
    const bus = useBus();
    useLayoutEffect(() => bus.send('a'), [bus, round]);
    return null;
  }
  const rounds: number[] = [];
  function Parent({ round }) {
    useReceive('a', () => rounds.push(round));
    return <Child round={round} />;
  }
  const { show } = render(<Parent round={1} />);
  rounds.length = 0;
  show(<Parent round={2} />);
  expect(rounds).toEqual([2]);
});

test.each([
  ['an effect', useEffect],
  ['a layout effect', useLayoutEffect],
])('gets what a child sends in %s as both mount, and as the tag changes', (_name, useAnEffect) => {
  function Child({ tag }) {
    const bus = useBus();
    useAnEffect(() => bus.send(tag, tag), [bus, tag]);
    return null;
  }
  const seen = new Set();
  function Parent({ tag }) {
    useReceive(tag, (data) => seen.add(data));
    return <Child tag={tag} />;
  }
  const { show } = render(<Parent tag="a" />);
  show(<Parent tag="b" />);
  expect([...seen]).toEqual(['a', 'b']);
});

test('goes on receiving while Suspense shows a fallback in its place', async () => {
  const handler = vi.fn();
  const never = new Promise(() => {});
  function Slow() {
    const [waits, setWaits] = useState(false);
    useReceive('wait', () => setWaits(true));
    return waits ? (use(never) as null) : null;
  }
  const { bus } = render(
    <Suspense>
      <Listener handler={handler} />
      <Slow />
    </Suspense>,
  );
  await act(() => bus.sendAsync('wait'));
  bus.send('a', 1);
  expect(payloads(handler)).toEqual([1]);
});

test('keeps nested sends waiting when a handler mounts a component at once', () => {
  const log: string[] = [];
  function Page() {
    const bus = useBus();
    const [isOpen, setOpen] = useState(false);
    useReceive('open', () => {
      bus.send('a');
      flushSync(() => setOpen(true));
      log.push('opened');
    });
    useReceive('a', () => log.push('a'));
    return isOpen && <Listener tags="b" handler={() => {}} />;
  }
  const { bus } = render(<Page />);
  act(() => bus.send('open'));
  expect(log).toEqual(['opened', 'a']);
});

test('ignores the handler and tags of a render that is never committed', async () => {
  const never = new Promise(() => {});
  const seen: string[] = [];
  function Page() {
    const [tag, setTag] = useState('a');
    useReceive('go', () => startTransition(() => setTag('b')));
    useReceive(tag, () => seen.push(tag));
    if (tag === 'b') use(never);
    return null;
  }
  const { bus } = render(
    <Suspense>
      <Page />
    </Suspense>,
  );
  await act(() => bus.sendAsync('go'));
  bus.send('a');
  bus.send('b');
  expect(seen).toEqual(['a']);
});

test('follows a change of tags, even within one array', () => {
  const handler = vi.fn();
  const tags = ['a'];
  const { bus, show } = render(<Listener tags={tags} handler={handler} />);
  tags[0] = 'b';
  show(<Listener tags={tags} handler={handler} />);
  bus.send('a', 1);
  bus.send('b', 2);
  expect(payloads(handler)).toEqual([2]);
});

test('follows a change of options', () => {
  const handler = vi.fn();
  const { bus, show } = render(<Listener handler={handler} />);
  bus.sendSticky('a', 1);
  show(<Listener handler={handler} options={{ type: 'sticky' }} />);
  expect(payloads(handler)).toEqual([1, 1]);
});

test('follows a change of bus', () => {
  const handler = vi.fn();
  const next = new Apollo();
  const { bus, show } = render(<Listener handler={handler} />);
  show(<Listener handler={handler} />, next);
  bus.send('a', 1);
  next.send('a', 2);
  expect(payloads(handler)).toEqual([2]);
});

test('stays ended after its signal aborts', () => {
  const controller = new AbortController();
  const listener = () => <Listener handler={vi.fn()} options={{ signal: controller.signal }} />;
  const { bus, show } = render(listener());
  expect(bus.hasObservers('a')).toBe(true);
  controller.abort();
  show(listener());
  expect(bus.hasObservers('a')).toBe(false);
});

test.each(['immediate', 'io'])(
  'takes a sticky-remove value once under StrictMode, on %s',
  async (observeOn) => {
    const handler = vi.fn();
    const bus = new Apollo();
    bus.sendSticky('a', 'stored');
    render(<Listener handler={handler} options={{ type: 'sticky-remove', observeOn }} />, bus);
    await bus.sendAsync('a', 'live');
    expect(payloads(handler)).toEqual(['stored', 'live']);
  },
);

test("hands the bus the handler's promise", async () => {
  const failure = new Error('no');
  const { bus } = render(<Listener handler={() => Promise.reject(failure)} />);
  await expect(bus.sendAsync('a')).rejects.toMatchObject({ errors: [failure] });
});

test("gives onError the handler's name", () => {
  const onError = vi.fn();
  function save() {
    throw new Error('no');
  }
  render(<Listener handler={save} />, new Apollo({ onError })).bus.send('a');
  expect(onError.mock.calls).toMatchObject([[{ message: 'no' }, { receiver: 'save' }]]);
});

test.each([
  ['handler must be a function', { handler: undefined }],
  ['options must be an object', { options: 'sticky' }],
  ['"stiky" in options', { options: { stiky: true } }],
  ['tag must be a non-empty string', { tags: '' }],
])('throws: %s', (message, props) => {
  expect(() => render(<Listener handler={vi.fn()} {...props} />)).toThrow(message);
});
