import { redirect } from 'apollo-rxbus/router';
import { expect, test, vi } from 'vitest';
import { gate, microtasks, thrower } from '../support/bus.js';
import { route, routerFor } from './support.js';

const PLAIN = { '/': route(), '/b': route() };
const PARAMS = { kind: {}, q: { optional: true } };

class Search {
  q = 'default';
  signals: AbortSignal[] = [];
  answer: () => unknown = () => {};
  update({ signal }) {
    this.signals.push(signal);
    return this.answer();
  }
}

/** A router that has gone from the root to a page of this class. */
async function showing(type: unknown, definition = {}) {
  const app = routerFor({ ...PLAIN, '/:kind/all': { ...route(PARAMS, type), ...definition } });
  await app.router.start();
  expect(await app.router.open('/books/all?q=a')).toEqual({ status: 'done' });
  return { ...app, page: app.router.current.page };
}

test('update keeps the page, with the fields of each URL and the defaults for the rest', async () => {
  const { router, history, bus, page } = await showing(Search);
  const seen: unknown[] = [];
  page.answer = () => seen.push([page.kind, page.q, history.href, bus.isBound(page)]);
  await router.open('?q=b', { replace: true });
  await router.open('/films/all');
  history.back();
  await microtasks();
  expect(seen).toEqual([
    ['books', 'b', '/books/all?q=b', true],
    ['films', 'default', '/films/all', true],
    ['books', 'b', '/books/all?q=b', true],
  ]);
  expect(bus.getStickyEvent('route.changed')).toMatchObject({ params: { q: 'b' } });
  expect(router.current.page).toBe(page);
});

test("an update's signal aborts at the next update, or when the page is left", async () => {
  const { router, errors, page } = await showing(Search);
  page.answer = () => gate().promise;
  const first = router.open('?q=b');
  await microtasks();
  page.answer = () => {};
  expect(await router.open('?q=c')).toEqual({ status: 'done' });
  expect(await first).toEqual({ status: 'superseded' });
  expect(page.signals.map(({ aborted }) => aborted)).toEqual([true, false]);
  await router.go('/');
  expect([page.signals[1].aborted, errors]).toEqual([true, []]);
});

test('an update that fails is reported, and the page stays', async () => {
  const { router, errors, page } = await showing(Search);
  page.answer = thrower('boom');
  expect(await router.open('?q=b')).toEqual({ status: 'failed', error: new Error('boom') });
  expect([router.current.page === page, errors.length]).toEqual([true, 1]);
});

test('interceptors guard an update, and canLeave one that changes the path', async () => {
  const { router, page } = await showing(Search);
  page.canLeave = () => false;
  router.intercept(({ to }) => (to.params.q === 'out' ? redirect('/b') : to.params.q !== 'no'));
  const statuses = [];
  for (const url of ['?q=b', '?q=no', '?q=out', '/films/all']) {
    statuses.push((await router.open(url)).status);
  }
  expect([statuses, page.q]).toEqual([['done', 'blocked', 'blocked', 'blocked'], 'b']);
});

test('goForResult within a route makes a second page', async () => {
  const { router, page } = await showing(Search);
  const result = router.goForResult('/:kind/all', { kind: 'films' });
  await expect.poll(() => router.current.page.kind).toBe('films');
  await router.finish(7);
  expect([await result, page.kind, page.signals]).toEqual([7, 'books', []]);
  expect(router.current.page).toBe(page);
});

const mistaken = thrower("called as the router's");

test.each([
  ['fields', { update: 1, shown: true }, {}],
  ['methods that take something else', { update: mistaken, shown: mistaken }, {}],
  ['a method that takes more', { update: ({ signal, id }) => mistaken([signal, id]) }, {}],
  [
    'what the table says is its own',
    { update: ({ signal }) => mistaken(signal), shown: () => mistaken(0) },
    { keep: false, shown: false },
  ],
])("update and shown are not the router's if they are %s", async (_name, members, definition) => {
  class Page {}
  Object.assign(Page.prototype, members);
  const { router, errors, warnings, page } = await showing(Page, definition);
  expect(await router.open('?q=b', { replace: true })).toEqual({ status: 'done' });
  expect([router.current.page === page, errors, warnings]).toEqual([false, [], []]);
});

test('an update that takes nothing is warned of once, and keep has it called', async () => {
  const update = vi.fn(() => {});
  class Page {
    update = update;
  }
  const { router, warnings } = await showing(Page);
  for (const url of ['?q=b', '?q=c']) await router.open(url, { replace: true });
  expect(update).not.toHaveBeenCalled();
  expect(warnings.map(({ message }) => message)).toEqual([
    expect.stringContaining('Page.update() does not take { signal }'),
  ]);
  await (await showing(Page, { keep: true })).router.open('?q=b');
  expect(update).toHaveBeenCalledOnce();
});

test('shown is called each time the page is bound, and is not waited for', async () => {
  const seen: unknown[] = [];
  const work = gate();
  class Page {
    shown() {
      seen.push([history.href, bus.isBound(this)]);
      return work.promise;
    }
  }
  const { router, history, bus, errors } = routerFor({ ...PLAIN, '/a': route({}, Page) }, '/a');
  expect(await router.start()).toEqual({ status: 'done' });
  void router.goForResult('/b');
  await microtasks();
  await router.finish();
  expect(seen).toEqual(Array(2).fill(['/a', true]));
  work.fail(new Error('boom'));
  await expect.poll(() => errors[0]?.error.message).toBe('boom');
});

const WAYS = {
  returned: () => redirect('/b'),
  resolved: () => Promise.resolve(redirect('/b')),
  thrown: () => {
    // eslint-disable-next-line @typescript-eslint/only-throw-error
    throw redirect('/b');
  },
};
const PLACES = ['enter', 'shown', 'update', 'canLeave', 'interceptor', 'scheme'];

test.each(PLACES.flatMap((place) => Object.keys(WAYS).map((way) => [way, place])))(
  'a redirect that is %s by %s is followed, and leaves no entry',
  async (way, place) => {
    let isOn = false;
    const at = (name: string) => (isOn && name === place ? WAYS[way]() : undefined);
    class Page {
      enter = () => at('enter');
      shown = () => at('shown');
      update = () => at('update');
      canLeave = () => at('canLeave');
    }
    const { router, history, errors } = await showing(Page, { keep: place === 'update' });
    router.intercept(({ to }) => to.path === '/b' || at('interceptor'));
    router.scheme('shop', () => at('scheme') ?? '/films/all');
    isOn = true;
    await router.open('shop://films');
    await expect.poll(() => router.current.href).toBe('/b');
    isOn = false;
    history.back();
    expect([history.href, errors]).toEqual(['/books/all?q=a', []]);
  },
);

test('a page that redirects in enter is told that it is not shown, and can be resumed', async () => {
  const signals: AbortSignal[] = [];
  class Page {
    enter({ signal }) {
      // Data that only looks like a redirect is none.
      return signals.push(signal) === 1 ? redirect('/b') : { redirectTo: '/' };
    }
  }
  const { router } = routerFor({ ...PLAIN, '/a': route({}, Page) }, '/a');
  expect([await router.start(), router.current.href]).toEqual([{ status: 'done' }, '/b']);
  await router.resume();
  expect([router.current.href, ...signals.map((it) => it.aborted)]).toEqual(['/a', true, false]);
});
