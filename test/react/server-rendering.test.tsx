// @vitest-environment happy-dom
import { act, lazy, Suspense } from 'react';
import { hydrateRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { Apollo } from '../../src/core/index.js';
import { BusProvider, useBind, useReceive, useSticky } from '../../src/frameworks/react/index.js';
import { Counter, counterBus } from './counter.js';
import './render.js';

afterEach(() => act(() => Apollo.get().reset()));

function User() {
  return <p>{(useSticky('user') as string) ?? 'nobody'}</p>;
}

function page(user, Content: any = User) {
  const bus = new Apollo();
  bus.sendSticky('user', user);
  const node = (
    <BusProvider bus={bus}>
      <Suspense>
        <Content />
      </Suspense>
    </BusProvider>
  );
  return { bus, node };
}

function hydrate(html, node) {
  const container = Object.assign(document.createElement('div'), { innerHTML: html });
  const onRecoverableError = vi.fn();
  act(() => {
    const root = hydrateRoot(container, node, { onRecoverableError });
    onTestFinished(() => act(() => root.unmount()));
  });
  return { container, mismatches: onRecoverableError.mock.calls };
}

test('leaves no subscription and no binding', () => {
  const bus = counterBus();
  const counter = new Counter();
  function Everything() {
    useReceive('tick', () => {});
    useBind(counter);
    return <User />;
  }
  const html = renderToString(
    <BusProvider bus={bus}>
      <Everything />
    </BusProvider>,
  );
  expect(html).toBe('<p>nobody</p>');
  expect([bus.hasObservers(), bus.isBound(counter)]).toEqual([false, false]);
});

test("renders each request with its own bus's values", () => {
  const requests = [page('first'), page('second')];
  expect(requests.map(({ node }) => renderToString(node))).toEqual([
    expect.stringContaining('<p>first</p>'),
    expect.stringContaining('<p>second</p>'),
  ]);
});

test("keeps the shared bus's values out of the HTML, and shows them after hydration", () => {
  Apollo.get().sendSticky('user', 'shared');
  const html = renderToString(<User />);
  expect(html).toBe('<p>nobody</p>');
  const { container, mismatches } = hydrate(html, <User />);
  expect(container.textContent).toBe('shared');
  expect(mismatches).toEqual([]);
});

test('hydrates a late part without a mismatch, though the value has changed meanwhile', async () => {
  let load;
  const loading = new Promise<any>((resolve) => (load = resolve));
  const client = page(
    'old',
    lazy(() => loading),
  );
  const { container, mismatches } = hydrate(renderToString(page('old').node), client.node);
  client.bus.sendSticky('user', 'new');
  expect(container.textContent).toBe('old');
  await act(() => (load({ default: User }), loading));
  expect(container.textContent).toBe('new');
  expect(mismatches).toEqual([]);
});

test('refuses a provider with no bus, which would fall back to the shared one', () => {
  expect(() => renderToString(<BusProvider bus={undefined as any} />)).toThrow('bus must be');
});
