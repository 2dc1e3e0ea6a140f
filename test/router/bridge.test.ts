import { createRouter, memoryHistory } from 'apollo-rxbus/router';
import { expect, test } from 'vitest';
import { fence, node, portPair } from '../bridge/support.js';
import { route } from './support.js';

/** Two linked tabs. The first has a router, which goes to one page before the link and one after. */
async function tabs(tags: string[]) {
  const [here, there] = [node(), node()];
  const routes = { '/': route(), '/a': route() };
  const router = createRouter({ routes, history: memoryHistory(), bus: here.bus });
  await router.start();
  there.bus.sendSticky('shop.ready');
  const [near, far] = portPair();
  await Promise.all([here.join(near, { tags }), there.join(far, { tags })]);
  await fence(there, here);
  await router.go('/a');
  await fence(here, there);
  return { here, there, router };
}

test.each(['**', 'route.*'])('route.changed does not cross a bridge under %s', async (pattern) => {
  const { here, there, router } = await tabs([pattern, 'shop.**']);
  expect(there.received).toEqual([]);

  // Nor does its removal, which would take the other tab's own route away.
  const theirs = createRouter({
    routes: { '/': route() },
    history: memoryHistory(),
    bus: there.bus,
  });
  await theirs.start();
  router.stop();
  await fence(here, there);
  expect(there.bus.getStickyEvent('route.changed')).toBe(theirs.current);
  expect([...here.errors, ...there.errors]).toEqual([]);
});

test('a link that names route.changed carries it, without the page', async () => {
  const { there } = await tabs(['route.changed', 'shop.**']);
  const expected = { path: '/a', href: '/a', params: {}, meta: {} };
  expect(there.bus.getStickyEvent('route.changed')).toEqual(expected);
});

test("a program's own route.changed crosses under **", async () => {
  const [here, there] = [node(), node()];
  const [near, far] = portPair();
  await Promise.all([here.join(near, { tags: '**' }), there.join(far, { tags: '**' })]);
  here.bus.send('route.changed', 'bus 12' as any);
  here.bus.sendSticky('route.changed', { path: '/a' } as any);
  here.bus.removeStickyEvent('route.changed');
  await fence(here, there);
  expect(there.values()).toEqual(['bus 12', { path: '/a' }]);
  expect(there.bus.getStickyEvent('route.changed')).toBeUndefined();
});
