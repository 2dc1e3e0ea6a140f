import { browserHistory, createRouter, memoryHistory, redirect } from 'apollo-rxbus/router';
import { expect, onTestFinished, test, vi } from 'vitest';
import { gate, microtasks } from '../support/bus.js';
import { isCollected } from '../support/garbage.js';
import { route, routerFor } from './support.js';

const PLAIN = { '/': route(), '/a': route(), '/b': route(), '/c': route(), '/login': route() };

/** A router that has been to each of `urls`. */
async function after(urls: string[], routes = {}) {
  const app = routerFor({ ...PLAIN, ...routes });
  await app.router.start();
  for (const url of urls) expect(await app.router.open(url)).toEqual({ status: 'done' });
  const press = async (button: 'back' | 'forward') => {
    app.history[button]();
    await microtasks();
    expect(app.router.current.href).toBe(app.history.href);
    return app.history.href;
  };
  return { ...app, press };
}

test('a navigation takes its steps in order', async () => {
  const log: unknown[] = [];
  class Order {
    id = 0;
    tab = 'items';
    constructor() {
      log.push('construct');
    }
    enter() {
      log.push(['enter', this.id, this.tab, history.href, bus.isBound(this)]);
    }
  }
  const params = { id: { type: 'number' }, tab: { optional: true } };
  const load = () => (log.push('load'), Promise.resolve(Order));
  const meta = { login: true };
  const { router, history, bus } = await after([], { '/orders/:id': { load, params, meta } });
  const home = router.current.page;
  router.intercept(({ to, from }) => void log.push(['intercept', to.params, from.path]));
  bus.on('route.changed', ({ page }) => {
    log.push(['changed', history.href, bus.isBound(page), bus.isBound(home)]);
  });

  expect(await router.go('/orders/:id', { id: 7 })).toEqual({ status: 'done' });
  expect(log).toEqual([
    ['intercept', { id: 7 }, '/'],
    'load',
    'construct',
    ['enter', 7, 'items', '/', false],
    ['changed', '/orders/7', true, false],
  ]);
  const page = expect.any(Order);
  const current = { path: '/orders/:id', href: '/orders/7', params: { id: 7 }, meta, page };
  expect(router.current).toEqual(current);
  expect(bus.getStickyEvent('route.changed')).toBe(router.current);
});

test('a page that is left has its signal aborted, and is collected', async () => {
  let isAborted = false;
  class Page {
    enter({ signal }) {
      signal.addEventListener('abort', () => (isAborted = true));
    }
  }
  const { router } = await after(['/a'], { '/a': route({}, Page) });
  const page = new WeakRef(router.current.page);
  expect(isAborted).toBe(false);
  await router.go('/b');
  expect(isAborted).toBe(true);
  expect(await isCollected(page)).toBe(true);
});

test('of two Backs during an async interceptor, the latest wins', async () => {
  const { router, history, bus } = await after(['/a', '/b', '/c']);
  const gates = { '/b': gate(), '/a': gate() };
  const shown: string[] = [];
  bus.on('route.changed', ({ href }) => shown.push(href));
  router.intercept(({ to }) => gates[to.href].promise);
  history.back();
  await microtasks();
  history.back();
  gates['/a'].open();
  await microtasks();
  gates['/b'].open(false);
  await microtasks();
  expect([shown, history.href]).toEqual([['/a'], '/a']);
});

test('Back and then Forward during an interceptor leave the page as it is', async () => {
  const { router, history } = await after(['/a']);
  const [{ page }, { promise, open }] = [router.current, gate()];
  router.intercept(() => promise);
  history.back();
  await microtasks();
  history.forward();
  open();
  await microtasks();
  expect(router.current.page).toBe(page);
  expect(history.href).toBe('/a');
});

test.each(['canLeave', 'interceptor', 'load', 'enter'])(
  'a navigation that hangs in %s is superseded at once',
  async (step) => {
    let isFirst = true;
    const hangIn = (name: string) => (name === step && isFirst ? gate().promise : undefined);
    const page = class {
      enter = () => hangIn('enter');
    };
    const load = () => hangIn('load') ?? Promise.resolve(page);
    const { router, errors, press } = await after([], { '/a': { load } });
    router.current.page.canLeave = () => hangIn('canLeave');
    router.intercept(() => hangIn('interceptor'));
    const first = router.go('/a');
    await microtasks();
    isFirst = false;
    const results = await Promise.all([first, router.go('/b')]);
    expect(results).toEqual([{ status: 'superseded' }, { status: 'done' }]);
    expect([await press('back'), errors]).toEqual(['/', []]);
  },
);

test('a refusal restores the URL and keeps the history', async () => {
  const { router, history, press } = await after(['/a', '/b', '/c']);
  await press('back');
  const { page } = router.current;
  const remove = router.intercept(() => Promise.resolve(false));
  expect(await router.go('/login')).toEqual({ status: 'blocked' });
  expect(await press('forward')).toBe('/b');
  history.back();
  expect(await press('back')).toBe('/b');
  expect(router.current.page).toBe(page);
  remove();
  expect([await press('forward'), await press('back'), await press('back')]).toEqual([
    '/c',
    '/b',
    '/a',
  ]);
});

test('canLeave is asked once, and may refuse', async () => {
  const { router, press } = await after(['/a']);
  const answers = [false, Promise.resolve(false), true];
  router.current.page.canLeave = () => answers.shift() ?? false;
  expect(await router.go('/b')).toEqual({ status: 'blocked' });
  expect(await press('back')).toBe('/a');
  router.intercept(({ to }) => to.path !== '/b' || redirect('/c'));
  expect(await router.go('/b')).toEqual({ status: 'done' });
});

test('a redirect loop fails, and onError hears of it', async () => {
  const { router, history, errors } = await after([]);
  router.intercept(({ to }) => redirect(to.path === '/a' ? '/b' : '/a'));
  const { status, error } = await router.go('/a');
  expect([status, history.href]).toEqual(['failed', '/']);
  expect(error.message).toContain('a redirect loop: /a -> /b -> /a');
  expect(errors).toEqual([{ error, tag: '', receiver: 'router' }]);
});

test.each([
  ['/login', 'failed'],
  [null, 'failed'],
  [redirect('//other.example'), 'not-found'],
])('an interceptor that returns %j lets nothing through', async (verdict, status) => {
  const { router } = await after([]);
  router.intercept(() => verdict);
  expect([(await router.go('/a')).status, router.current.href]).toEqual([status, '/']);
});

test('after a redirect to a login, the destination is resumed in its place', async () => {
  const { router, press } = await after(['/a'], { '/b': route({}, undefined, { login: true }) });
  let user = '';
  router.intercept(({ to }) => (to.meta.login && !user ? redirect('/login') : undefined));
  await router.open('/b?x=1#y');
  await router.go('/login');
  await router.open('#help', { replace: true });
  expect([await press('back'), await press('forward')]).toEqual(['/a', '/login#help']);
  user = 'ada';
  expect(await router.resume()).toEqual({ status: 'done' });
  expect([router.current.href, await press('back')]).toEqual(['/b?x=1#y', '/a']);
  await router.resume('/c');
  expect(router.current.href).toBe('/c');
});

test('a redirect of the first URL, or on Back, takes the place of that entry', async () => {
  const { router, history } = routerFor(PLAIN, '/a');
  let guarded = '/a';
  router.intercept(({ to }) => to.path !== guarded || redirect('/login'));
  await router.start();
  history.back();
  expect(history.href).toBe('/login');
  await router.go('/b');
  await router.go('/c');
  guarded = '/b';
  history.back();
  await expect.poll(() => router.current.href).toBe('/login');
  guarded = '';
  await router.resume();
  expect(history.href).toBe('/b');
  history.forward();
  expect(history.href).toBe('/c');
});

test('a first URL that is not found goes to onWarning, and is no step for Back', async () => {
  const { router, history, bus } = routerFor(PLAIN, '/gone');
  const warnings: string[] = [];
  bus.configure({ onWarning: ({ message }) => warnings.push(message) });
  expect((await router.start()).status).toBe('not-found');
  expect(warnings).toEqual([expect.stringContaining('no route matches "/gone"')]);
  expect(router.current).toBeUndefined();
  await router.go('/a');
  history.back();
  expect(history.href).toBe('/a');
});

const boom = () => {
  throw new Error('boom');
};
class FailsToConstruct {
  field = boom();
}
class FailsToEnter {
  enter = boom;
}

test.each([
  ['load', { load: () => Promise.reject(new Error('boom')) }],
  ['the constructor', route({}, FailsToConstruct)],
  ['enter', route({}, FailsToEnter)],
])('a failure in %s leaves the old page bound and on show', async (_step, failing) => {
  const { router, bus, history, errors } = await after([], { '/a': failing });
  expect(await router.go('/a')).toEqual({ status: 'failed', error: new Error('boom') });
  expect([history.href, bus.isBound(router.current.page), errors.length]).toEqual(['/', true, 1]);
});

test('a failure on Back restores the URL, and onError hears of it', async () => {
  const { router, errors, press } = await after(['/a']);
  router.intercept(boom);
  expect(await press('back')).toBe('/a');
  expect(errors.map(({ error }) => error.message)).toEqual(['boom']);
});

test('a receiver of route.changed may navigate', async () => {
  const { router, bus, press } = await after([]);
  bus.on('route.changed', ({ path }) => path === '/a' && router.go('/b', {}, { replace: true }));
  expect(await router.go('/a')).toEqual({ status: 'done' });
  await microtasks();
  expect([router.current.href, await press('back')]).toEqual(['/b', '/']);
});

test('a fragment keeps the page, and the same URL makes a fresh one in the same entry', async () => {
  const { router, press } = await after(['/a']);
  const { page } = router.current;
  await router.open('#reviews');
  expect([router.current.href, await press('back')]).toEqual(['/a#reviews', '/a']);
  expect(router.current.page).toBe(page);
  await router.go('/a');
  expect(router.current.page).not.toBe(page);
  expect(await press('back')).toBe('/');
});

test('goForResult gives the result to the same page, shown and bound again', async () => {
  const { router, bus, history } = await after(['/a']);
  const { page } = router.current;
  const result = router.goForResult('/b');
  await microtasks();
  expect([history.href, bus.isBound(page)]).toEqual(['/b', false]);
  await router.go('/c');
  expect(await router.finish('picked')).toEqual({ status: 'done' });
  expect([await result, history.href, bus.isBound(page)]).toEqual(['picked', '/a', true]);
  expect(router.current.page).toBe(page);
  expect((await router.finish('again')).status).toBe('not-found');
});

test('goForResult nests, and gives undefined on Back, even after a refused finish', async () => {
  const { router, press } = await after([]);
  const outer = router.goForResult('/a');
  await microtasks();
  const inner = router.goForResult('/b');
  await microtasks();
  await router.finish('inner');
  const remove = router.intercept(() => false);
  expect(await router.finish('outer')).toEqual({ status: 'blocked' });
  expect(await router.goForResult('/c')).toBeUndefined();
  remove();
  expect([await press('back'), await inner, await outer]).toEqual(['/', 'inner', undefined]);
  router.intercept(boom);
  await expect(router.goForResult('/c')).rejects.toThrow('boom');
});

test('a scheme handler names the page, navigates itself, or does something else', async () => {
  const { router, errors } = await after([]);
  const outcomes = { a: () => '/a', b: () => router.go('/b'), none() {}, out: () => '//x', boom };
  router.scheme('shop', (url: URL) => outcomes[url.host]());
  const seen = [];
  for (const host of Object.keys(outcomes)) {
    seen.push(`${(await router.open(`SHOP://${host}`)).status} ${router.current.href}`);
  }
  expect(seen).toEqual(['done /a', 'done /b', 'done /b', 'not-found /b', 'failed /b']);
  expect(errors).toHaveLength(1);
  expect(() => router.scheme('shop', boom)).toThrow('must be given one handler');
  expect(() => router.scheme('https', boom)).toThrow('a scheme of your own');
});

test('of two links that wait for a scheme handler, the latest wins', async () => {
  const { router } = await after([]);
  const gates = { a: gate(), b: gate() };
  router.scheme('shop', (url: URL) => gates[url.host].promise);
  const results = Promise.all([router.open('shop://a'), router.open('shop://b')]);
  gates.a.open('/a');
  await microtasks();
  gates.b.open('/b');
  expect(await results).toEqual([{ status: 'superseded' }, { status: 'done' }]);
  expect(router.current.href).toBe('/b');
});

test('preload fetches a page and goes nowhere', async () => {
  let loads = 0;
  const { router } = await after([], { '/a': { load: () => Promise.resolve(loads++) } });
  await router.preload('/a');
  expect([loads, router.current.href]).toEqual([1, '/']);
  await expect(router.preload('/z')).rejects.toThrow('"/z" must be the path of a route');
});

test('onWarning hears of a first page that does not load', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const onWarning = vi.fn();
  for (const home of [route(), { load: () => gate().promise }]) {
    const { router, bus } = routerFor({ '/': home });
    bus.configure({ onWarning });
    void router.start();
  }
  await vi.advanceTimersByTimeAsync(10_000);
  const message = expect.stringContaining('awaits router.start() at the top level');
  expect(onWarning.mock.calls).toEqual([
    [expect.objectContaining({ code: 'page-stalled', message })],
  ]);
});

test('onWarning hears of a first enter or interceptor that does not end, but of no later one', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  class Stuck {
    enter = () => gate().promise;
  }
  const apps = ['/stuck', '/a', '/b'].map((url) =>
    routerFor({ ...PLAIN, '/stuck': route({}, Stuck) }, url),
  );
  for (const { router } of apps) {
    router.intercept(({ to }) => to.path !== '/a' || gate().promise);
    void router.start().then(() => router.go('/stuck'));
  }
  await vi.advanceTimersByTimeAsync(20_000);
  expect(apps.map(({ warnings }) => warnings.map(({ message }) => message))).toEqual([
    [expect.stringContaining('/stuck is still in enter()')],
    [expect.stringContaining('/a still waits for an interceptor')],
    [],
  ]);
});

test('stop leaves the page, ends what waits and ignores the history', async () => {
  const { router, bus, history } = await after([]);
  const result = router.goForResult('/a');
  await microtasks();
  const { page } = router.current;
  const pending = router.go('/b');
  router.stop();
  history.back();
  expect([await pending, await result]).toEqual([{ status: 'superseded' }, undefined]);
  expect([router.current, bus.isBound(page)]).toEqual([undefined, false]);
  expect(bus.getStickyEvent('route.changed')).toBeUndefined();
  expect((await router.go('/b')).error.message).toContain('it was stopped');
});

test.each([
  [() => createRouter({ history: memoryHistory() } as any), 'routes must be an object'],
  [() => createRouter({ routes: {} } as any), 'history must be browserHistory()'],
  [
    () => createRouter({ routes: {}, history: memoryHistory(), outlet: null as any }),
    'outlet must be an object',
  ],
  [() => memoryHistory('//other.example'), 'url must be a path'],
  [() => browserHistory(), 'must be called in a browser'],
])('a wrong argument is named: %#', (call, message) => {
  expect(call).toThrow(message);
});
