// @vitest-environment happy-dom
import { redirect } from 'apollo-rxbus/router';
import { expect, test, vi } from 'vitest';
import { gate, microtasks, thrower } from '../support/bus.js';
import { route, routerFor } from './support.js';

const NOT_FOUND = 'Page not found';
const FAILED = 'Something went wrong';
const boom = thrower('boom');

/** An app whose pages are no elements. Each draws its path, unless `members` say otherwise. */
function appAt(url: string, members: Record<string, object> = {}, options = {}) {
  const outlet = document.createElement('main');
  const pageAt = (path: string) =>
    class {
      constructor() {
        Object.assign(this, members[path]);
      }
      enter() {
        outlet.innerHTML = `<h1>${path}</h1>`;
      }
    };
  const routes = {
    ...Object.fromEntries(['/', '/a', '/b'].map((path) => [path, route({}, pageAt(path))])),
    '/n/:n': route({ n: { type: 'number' } }),
    '/schema/:a': route({ a: { schema: { '~standard': { validate: boom } } } }),
    '/module': { load: () => Promise.reject(new Error('boom')) },
  };
  const app = routerFor(routes, url, { outlet, ...options });
  const screen = () => [(outlet.querySelector('h1') ?? outlet).textContent, app.history.href];
  return { ...app, outlet, screen };
}

const GIVEN = {
  notFound: ({ reason }) => `missing: ${reason}`,
  failed: ({ error }) => `<b>${error.message}</b>`,
};

test.each([
  ['/nowhere', {}, 'not-found', NOT_FOUND],
  ['/n/abc', {}, 'not-found', NOT_FOUND],
  ['/n/100%', {}, 'not-found', NOT_FOUND],
  ['/schema/a', {}, 'failed', FAILED],
  ['/module', {}, 'failed', FAILED],
  ['/a', { enter: boom }, 'failed', FAILED],
  ['/a', { enter() {}, shown: () => boom(0) }, 'failed', FAILED],
  ['/a', { enter: () => redirect('/a') }, 'failed', FAILED],
  ['/a', { enter: () => redirect('//other.example') }, 'not-found', NOT_FOUND],
])('a first load of %s with %o is %s, and says so', async (url, members, status, heading) => {
  const { router, errors, screen } = appAt(url, { '/a': members });
  expect((await router.start()).status).toBe(status);
  expect(screen()).toEqual([heading, url]);
  expect([router.current, errors.length]).toEqual([undefined, status === 'failed' ? 1 : 0]);
});

test.each([
  [() => false, 'blocked', NOT_FOUND],
  [boom, 'failed', FAILED],
])('a first load that an interceptor stops says so: %#', async (interceptor, status, heading) => {
  const { router, screen } = appAt('/a');
  router.intercept(interceptor);
  expect([(await router.start()).status, ...screen()]).toEqual([status, heading, '/a']);
});

test('the outlet is not left empty by a call that takes the place of start', async () => {
  const superseding = appAt('/a', { '/a': { enter: () => gate().promise } });
  void superseding.router.start();
  await superseding.router.open('/module');
  expect(superseding.screen()).toEqual([FAILED, '/module']);

  const { router, screen } = appAt('/');
  await router.open('/nowhere');
  expect(screen()).toEqual([NOT_FOUND, '/']);
  await router.go('/n/:n', {});
  expect(screen()).toEqual([FAILED, '/']);
});

test('a page that adds to the outlet does not find the message there', async () => {
  const app = appAt('/nowhere', { '/a': { enter: () => app.outlet.append('added') } });
  await app.router.start();
  await app.router.go('/a');
  expect(app.outlet.innerHTML).toBe('added');
});

test('notFound and failed are shown at their URL, as text, and are steps for Back', async () => {
  const { router, history, bus, errors, warnings, screen } = appAt('/gone', {}, GIVEN);
  await router.start();
  await router.go('/a');
  const { page } = router.current;
  expect((await router.open('/module')).status).toBe('failed');
  expect(screen()).toEqual(['<b>boom</b>', '/module']);
  expect([router.current, bus.isBound(page)]).toEqual([undefined, false]);
  expect((await router.open('/n/x')).status).toBe('not-found');
  expect(screen()).toEqual([expect.stringContaining('must be a number'), '/n/x']);
  for (const shown of ['<b>boom</b>', '/a', 'missing: no route matches "/gone"']) {
    history.back();
    await expect.poll(() => screen()[0]).toBe(shown);
  }
  expect([errors.map(({ error }) => error.message), warnings]).toEqual([['boom', 'boom'], []]);
});

test('the page stays for a URL of another site, for goForResult, and if it will not be left', async () => {
  const { router, screen } = appAt('/a', {}, GIVEN);
  await router.start();
  expect((await router.open('https://other.example/')).status).toBe('not-found');
  await expect(router.goForResult('/module')).rejects.toThrow('boom');
  router.current.page.canLeave = () => false;
  expect((await router.open('/nowhere')).status).toBe('blocked');
  router.current.page.canLeave = boom;
  expect((await router.go('/b')).status).toBe('failed');
  expect(screen()).toEqual(['/a', '/a']);
});

test.each([
  [boom, 'boom'],
  [() => {}, 'the result of notFound must be a DOM node, text or redirect(url)'],
])('a notFound that fails is reported, and the plain message stands in', async (notFound, text) => {
  const { router, errors, screen } = appAt('/nowhere', {}, { notFound });
  await router.start();
  expect([screen()[0], errors.map(({ error }) => error.message)]).toEqual([
    NOT_FOUND,
    [expect.stringContaining(text)],
  ]);
});

test('notFound and failed may redirect, but not in a circle', async () => {
  const options = { notFound: () => redirect('/b'), failed: () => redirect('/module') };
  const lost = appAt('/nowhere', {}, options);
  expect([await lost.router.start(), ...lost.screen()]).toEqual([{ status: 'done' }, '/b', '/b']);
  const { router, errors, screen } = appAt('/a', { '/a': { enter: boom } }, options);
  await router.start();
  expect([...screen(), errors.length]).toEqual([FAILED, '/module', 2]);
});

test.each([
  ['throws', boom],
  ['is superseded', () => gate().promise],
  ['redirects to nowhere', () => redirect('/nowhere')],
])('what a page has drawn is undone if it then %s', async (_name, end) => {
  const enter = vi.fn(() => end(app.outlet.replaceChildren('half')));
  const app = appAt('/', { '/a': { enter } });
  await app.router.start();
  const heading = app.outlet.firstChild;
  void app.router.go('/a');
  await expect.poll(() => enter).toHaveBeenCalled();
  app.router.intercept(() => false);
  await app.router.go('/b');
  await microtasks();
  expect([app.outlet.firstChild === heading, app.screen()]).toEqual([true, ['/', '/']]);
});

test('a page that ignores its signal and draws late gives the outlet back', async () => {
  class Shown extends HTMLElement {}
  customElements.define('x-shown', Shown);
  const late = gate();
  const enter = vi.fn(() => late.promise.then(() => outlet.replaceChildren('late')));
  const { router, outlet } = appAt('/a', { '/a': { enter } });
  void router.add({ '/shown': route({}, Shown) }).start();
  await expect.poll(() => enter).toHaveBeenCalled();
  await router.go('/shown');
  late.open();
  await microtasks();
  expect(outlet.innerHTML).toBe('<x-shown></x-shown>');
});

test("a page that fails in shown does not leave the old page's content under its URL", async () => {
  const { router, screen } = appAt('/', { '/a': { enter() {}, shown: () => boom(0) } });
  await router.start();
  expect([(await router.go('/a')).status, ...screen()]).toEqual(['failed', FAILED, '/a']);
});
