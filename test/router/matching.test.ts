import fc from 'fast-check';
import { addRoute, createRouter as createRou3, findRoute } from 'rou3';
import { expect, test } from 'vitest';
import { route, routerFor } from './support.js';

const USERS = {
  '/': route(),
  '/users/:id': route({ id: {}, q: { optional: true } }),
  '/users/new': route(),
  '/files/:path+': route({ path: {} }),
  '/tags/:names*': route({ names: { array: true } }),
  '/docs/:page?': route({ page: { type: 'number' } }),
  '/café/@me': route(),
};

test.each(['100%', 'a/b', 'é ?#', '662E41', '%2F', 'a+b&c=d', '...', '\\', '😀', '__proto__'])(
  'the parameter %s comes back unchanged',
  async (text) => {
    const { router } = routerFor(USERS);
    expect(await router.go('/users/:id', { id: text, q: text })).toEqual({ status: 'done' });
    expect({ ...router.current.page }).toEqual({ id: text, q: text });
    expect(router.resolve(router.current.href).params).toEqual({ id: text, q: text });
  },
);

test('any text that href takes comes back, also through a URL parser', () => {
  const { router } = routerFor(USERS);
  const text = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.string(),
    fc.stringMatching(/^[.%2e/]+$/),
  );
  const id = text.filter((each) => !['', '.', '..', 'new'].includes(each));
  const property = fc.property(id, text, (id, q) => {
    const href = router.href('/users/:id', { id, q });
    expect(router.resolve(href).params).toEqual({ id, q });
    expect(router.resolve(` ${href}`)).toEqual(router.resolve(href));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.each([
  ['/users/:id', { id: '..' }, 'text that a path can hold, not ".."'],
  ['/users/:id', { id: '.' }, 'not "."'],
  ['/users/:id', { id: '' }, 'not ""'],
  ['/files/:path+', { path: 'a/../b' }, 'not ".."'],
  ['/users/:id', { id: 'new' }, '"/users/new" leads to /users/new, not to /users/:id'],
  ['/users/:id', {}, 'the parameter "id" of /users/:id must be given'],
  ['/users/:id', { id: 'a', tab: 1 }, '"tab" in the params of /users/:id'],
  ['/users/:id', { id: {} }, 'must be a primitive'],
  ['/users/:id', { id: ['a'] }, 'must be one value'],
  ['/users/:id', { id: '\ud800' }, 'well-formed text'],
  ['/docs/:page?', { page: NaN }, 'must be a number, not "NaN"'],
  ['/user/:id', { id: 'a' }, '"/user/:id" must be the path of a route'],
])('href refuses %s with %j', (path, params, message) => {
  expect(() => routerFor(USERS).router.href(path, params)).toThrow(message);
});

test.each([
  ['/users/new', '/users/new', {}],
  ['/users/n%65w', '/users/new', {}],
  ['/users/new/', '/users/new', {}],
  ['/users/7/../new?x=%#top', '/users/new', {}],
  ['/users/7/%2E%2e/new', '/users/new', {}],
  ['/users/New', '/users/:id', { id: 'New' }],
  ['/users/n%2565w', '/users/:id', { id: 'n%65w' }],
  ['/users/7#?q=1', '/users/:id', { id: '7' }],
  ['/users/a+b?q=a+b&q=c', '/users/:id', { id: 'a+b', q: 'a b' }],
  ['/files/a/b%20c/', '/files/:path+', { path: 'a/b c' }],
  ['/tags/a%2Fb/c', '/tags/:names*', { names: ['a/b', 'c'] }],
  ['/tags', '/tags/:names*', {}],
  ['/docs', '/docs/:page?', {}],
  ['/docs/2', '/docs/:page?', { page: 2 }],
  ['/café/@me', '/café/@me', {}],
  ['/caf%c3%a9/%40me', '/café/@me', {}],
  ['?x', '/', {}],
])('%s is %s', (url, path, params) => {
  const match = routerFor(USERS).router.resolve(url);
  expect([match.path, match.params]).toStrictEqual([path, params]);
});

test.each([
  ['/users/%E0%A4%A', 'has a broken escape'],
  ['/users/100%', 'has a broken escape'],
  ['/users/7?q=%ff', 'has a broken escape'],
  ['/users', 'no route matches "/users"'],
  ['/users//', 'no route matches'],
  ['/files/a//b', 'no route matches'],
  ['/constructor', 'no route matches'],
  ['/.//other.example', 'no route matches'],
  ['//other.example', 'is not a URL of this app'],
  ['/\\other.example', 'is not a URL of this app'],
  ['/\t/other.example', 'is not a URL of this app'],
  ['https://other.example/users/7', 'is not a URL of this app'],
  [' JavaScript:alert(1)', 'is not a URL of this app'],
  ['shop://users/7', 'is not a URL of this app'],
  ['http://', 'is not a URL of this app'],
])('%s is not found', async (url, reason) => {
  const { router, history } = routerFor(USERS);
  await router.start();
  expect(router.resolve(url)).toBeUndefined();
  const result = await router.open(url);
  expect(result).toEqual({ status: 'not-found', reason: expect.stringContaining(reason) });
  expect(history.href).toBe('/');
});

test('paths win and lose as they do in rou3', () => {
  const last = fc.constantFrom('', '/:z?', '/:z+', '/:z*');
  const pattern = fc
    .tuple(fc.array(fc.constantFrom('a', 'b', ':'), { maxLength: 3 }), last)
    .map(([parts, end]) => parts.map((it, at) => `/${it === ':' ? `:p${at}` : it}`).join('') + end)
    .map((path) => path || '/');
  const url = fc.array(fc.constantFrom('a', 'b', 'c'), { maxLength: 5 });
  const property = fc.property(fc.array(pattern), fc.array(url), (paths, urls) => {
    const { router } = routerFor({});
    const oracle = createRou3<string>();
    // Of two routes that end at one place, rou3 takes the first, and we the one that is no rest.
    for (const path of paths.toSorted((a, b) => +a.endsWith('*') - +b.endsWith('*'))) {
      const names = [...path.matchAll(/:(\w+)/g)].map(([, name]) => [name, {}]);
      try {
        router.add({ [path]: route(Object.fromEntries(names)) });
      } catch (error) {
        expect(String(error)).toContain('match the same URL');
        continue;
      }
      addRoute(oracle, '', path, path);
    }
    for (const path of urls.map((parts) => `/${parts.join('/')}`)) {
      const [ours, theirs] = [router.resolve(path), findRoute(oracle, '', path)];
      expect([ours?.path, { ...ours?.params }]).toEqual([theirs?.data, { ...theirs?.params }]);
    }
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
});

const schema = (validate: (input: any) => unknown) => ({ '~standard': { validate } });
const upperCase = schema((text) =>
  text.length === 3 ? { value: text.toUpperCase() } : { issues: [{ message: 'three letters' }] },
);
const TYPED = {
  '/': route({
    n: { type: 'number', optional: true },
    on: { type: 'boolean', optional: true },
    day: { type: 'date', optional: true },
    tab: { values: ['items', 0, false], optional: true },
    limit: { values: ['all'], type: 'number', optional: true },
    ids: { name: 'id', type: 'number', array: true, optional: true },
    code: { schema: upperCase, optional: true },
  }),
  '/search': route({ q: {}, tags: { array: true } }),
};

test.each([
  ['n=-1.50', { n: -1.5 }],
  ['n=1e%2B21', { n: 1e21 }],
  ['on', { on: true }],
  ['on=false', { on: false }],
  ['day=2024-02-29', { day: new Date(Date.UTC(2024, 1, 29)) }],
  ['day=2024-03-01T00:30%2B01:00', { day: new Date(Date.UTC(2024, 1, 29, 23, 30)) }],
  ['tab=0', { tab: 0 }],
  ['tab=false', { tab: false }],
  ['limit=all', { limit: 'all' }],
  ['limit=5', { limit: 5 }],
  ['id=1&other=x&id=2', { ids: [1, 2] }],
  ['code=eur', { code: 'EUR' }],
])('?%s is parsed, and written back', (query, params) => {
  const { router } = routerFor(TYPED);
  expect(router.resolve(`/?${query}`).params).toStrictEqual(params);
  expect(router.resolve(router.href('/', params)).params).toStrictEqual(params);
});

test.each([
  ...['%20', '0x10', '662E41', 'Infinity', '9007199254740993'].map((text) => [
    `/?n=${text}`,
    '"n" must be a number',
  ]),
  ...['2023-02-29', '2024-01-01T10:00', '2024-01-01T25:00Z', '1'].map((text) => [
    `/?day=${text}`,
    '"day" must be a date',
  ]),
  ['/?on=yes', '"on" must be a boolean, not "yes"'],
  ['/?tab=1', '"tab" must be items or 0 or false, not "1"'],
  ['/?id=1&id=x', '"id" must be a number, not "x"'],
  ['/?code=euro', '"code" is not valid: three letters'],
  ['/search', '"q" is missing'],
])('%s has a bad value', async (url, reason) => {
  const result = await routerFor(TYPED).router.open(url);
  expect(result).toEqual({ status: 'not-found', reason: expect.stringContaining(reason) });
});

test.each([
  ['n=', {}],
  ['n&day=&tab=&limit=&code=&id=', {}],
  ['id=&id=2', { ids: [2] }],
  ['100%=1&n=2', { n: 2 }],
])('in ?%s, what is empty or not ours is left out', (query, params) => {
  expect(routerFor(TYPED).router.resolve(`/?${query}`).params).toStrictEqual(params);
});

test.each([
  ['/', '/', {}],
  ['/tags', '/tags', {}],
  ['/tags/a', '/tags/:names*', { names: ['a'] }],
  ['/nowhere/', '/:path*', { path: 'nowhere' }],
  ['/docs/abc', '/:path*', { path: 'docs/abc' }],
  ['/search?tags=a', '/:path*', { path: 'search' }],
  ['/users/7?q=%ff', '/:path*', { path: 'users/7' }],
  ['/users/100%', '/:path*', { path: 'users/100%' }],
  ['/%E0%A4%A/a%20b', '/:path*', { path: '%E0%A4%A/a b' }],
  ['/files/a//b', '/:path*', { path: 'files/a//b' }],
  ['/.//other.example', undefined, undefined],
])('beside a catch-all, %s is %s', (url, path, params) => {
  const routes = { '/:path*': route({ path: {} }), ...TYPED, ...USERS, '/tags': route() };
  const match = routerFor(routes).router.resolve(url);
  expect([match?.path, match?.params]).toStrictEqual([path, params]);
});

test('an array with no default is empty when the URL has none of it', () => {
  expect(routerFor(TYPED).router.resolve('/search?q=').params).toEqual({ q: '', tags: [] });
});

test('an async schema is a failure', async () => {
  const slow = schema((value) => Promise.resolve({ value }));
  const { error } = await routerFor({ '/:a': route({ a: { schema: slow } }) }).router.open('/x');
  expect(error.message).toContain('the schema of "a" must be synchronous');
});

test.each([
  [
    { '/users/:name': route({ name: {} }) },
    'routes /users/:id and /users/:name match the same URL',
  ],
  [{ '/docs/': route() }, 'the routes /docs/:page? and /docs/ match the same URL'],
  [{ '/a/:id': route() }, ':id of the route /a/:id must be in its params'],
  [{ '/:a/:a': route({ a: {} }) }, 'in its path once'],
  [{ '/:a?/b': route({ a: {} }) }, '":a?" in the path "/:a?/b" must be the last segment'],
  [{ '/a/*': route() }, 'must be plain text or a :name'],
  [{ '/a': route({ a: { type: 'bigint' } }) }, 'the type of "a" must be one of'],
  [{ a: route() }, 'starts with "/"'],
  [{ '/a': {} }, 'load of the route /a must be a function'],
])('add refuses %j, and adds nothing', (table, message) => {
  const { router } = routerFor(USERS);
  expect(() => router.add({ '/fine': route(), ...table })).toThrow(message);
  expect(router.resolve('/fine')).toBeUndefined();
});
