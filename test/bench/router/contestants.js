// Each takes the paths, and gives a function from a URL to the path that it matched.
// Only `resolve` and find-my-way decode and read the query, and only `resolve` parses values.
import { createRouter, memoryHistory } from 'apollo-rxbus/router';
import FindMyWay from 'find-my-way';
import { RegExpRouter } from 'hono/router/reg-exp-router';
import { TrieRouter } from 'hono/router/trie-router';
import * as rou3 from 'rou3';
import { compileRouter } from 'rou3/compiler';

export const CONTESTANTS = {
  resolve(paths) {
    const routes = Object.fromEntries(paths.map((path) => [path, routeFor(path)]));
    const router = createRouter({ routes, history: memoryHistory() });
    return (url) => router.resolve(url)?.path;
  },
  'find-my-way'(paths) {
    const router = FindMyWay();
    for (const path of paths) router.on('GET', path, () => {}, path);
    return (url) => router.find('GET', url)?.store;
  },
  rou3(paths) {
    const router = rou3With(paths);
    return (url) => rou3.findRoute(router, 'GET', withoutQuery(url))?.data;
  },
  'rou3, compiled'(paths) {
    const find = compileRouter(rou3With(paths));
    return (url) => find('GET', withoutQuery(url))?.data;
  },
  'Hono RegExpRouter': (paths) => hono(new RegExpRouter(), paths),
  'Hono TrieRouter': (paths) => hono(new TrieRouter(), paths),
};

/** As the generator would write it. Every page reads both names of the query. */
function routeFor(path) {
  const [id] = /\w+Id/.exec(path) ?? [];
  const params = {
    ...(id && { [id]: { type: 'number' } }),
    ...(path.includes(':sku') && { sku: { type: 'string' } }),
    tab: { values: ['history', 'items'], optional: true },
    page: { type: 'number', optional: true },
  };
  return { load: () => Promise.resolve(class {}), params };
}

function rou3With(paths) {
  const router = rou3.createRouter();
  for (const path of paths) rou3.addRoute(router, 'GET', path, path);
  return router;
}

function hono(router, paths) {
  for (const path of paths) router.add('GET', path, path);
  return (url) => router.match('GET', withoutQuery(url))[0][0]?.[0];
}

function withoutQuery(url) {
  const end = url.indexOf('?');
  return end < 0 ? url : url.slice(0, end);
}
