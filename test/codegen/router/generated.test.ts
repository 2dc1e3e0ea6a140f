import { expect, test } from 'vitest';
import { STRICTEST, TestProject, tsconfig } from '../support/project.js';

const FILES = {
  'src/order.ts': `import { Receive } from 'apollo-rxbus';
    import { Param, Route } from 'apollo-rxbus/router';
    import { router } from './router.js';
    @Route('/orders/:id', { meta: { login: true } })
    export class OrderPage {
      @Param() id!: number;
      @Param() tab: 'items' | 'history' = 'items';
      shipped: number[] = [];
      @Receive('order.shipped') ship(id: number) { this.shipped.push(id); }
      next() { return router.go('/orders/:id', { id: this.id + 1 }); }
    }
    @Route('/') export class HomePage {}`,
  'src/router.ts': `import { Apollo } from 'apollo-rxbus';
    import { createRouter, memoryHistory } from 'apollo-rxbus/router';
    import { SubscriberBinderImpl } from './apollo.generated.js';
    import { routes } from './routes.generated.js';
    export const bus = new Apollo({ onError() {} });
    bus.init(SubscriberBinderImpl.instance());
    export const router = createRouter({ routes, history: memoryHistory(), bus });`,
  'src/main.ts': `import { bus, router } from './router.js';
    void router.go('/orders/:id', { id: 7 }).then((result) => {
      bus.send('order.shipped', 1);
      console.log(JSON.stringify('error' in result ? String(result.error) : router.current?.page));
    });`,
  'src/types.ts': `import { redirect, type Router, type RouteTable } from 'apollo-rxbus/router';
    import { bus, router } from './router.js';
    void router.go('/');
    void router.go('/', {}, { replace: true });
    router.href('/orders/:id', { id: 7, tab: 'history' });
    router.intercept(({ to }) => (to.meta['login'] ? redirect('/') : undefined));
    router.intercept(async ({ to }) => to.path !== '/orders/:id' || to.params.id > 0);
    if (router.current?.path === '/orders/:id') router.current.page.shipped.push(1);
    bus.on('route.changed', ({ href }) => href.length);
    export const picked: Promise<string | undefined> = router.goForResult<string>('/');
    declare const madeAtRunTime: RouteTable;
    void router.add(madeAtRunTime).go('/any/:thing', { thing: 1 });
    const load = async () => class { n!: number };
    router.add({ '/n/:n': { load, params: { n: { type: 'number' } } } }).href('/n/:n', { n: 1 });
    export const untyped: Router = router;
    // @ts-expect-error: no such path
    void router.go('/order/:id', { id: 7 });
    // @ts-expect-error: no parameters
    void router.go('/orders/:id');
    // @ts-expect-error: id is a number
    void router.go('/orders/:id', { id: '7' });
    // @ts-expect-error: id is missing
    router.href('/orders/:id', { tab: 'items' });
    // @ts-expect-error: no such tab
    router.href('/orders/:id', { id: 7, tab: 'other' });
    // @ts-expect-error: a field, but no parameter
    router.href('/orders/:id', { id: 7, shipped: [] });
    // @ts-expect-error: it has no parameters
    router.href('/', { id: 7 });
    // @ts-expect-error: no such path
    void router.preload('/nowhere');
    // @ts-expect-error: a URL is not a verdict
    router.intercept(() => '/login');
    // @ts-expect-error: the payload is typed
    bus.on('route.changed', ({ url }) => url);`,
};

test.each([
  ['standard', {}],
  ['legacy', { experimentalDecorators: true }],
])('with %s decorators, routes are typed, run on Node and tell when stale', (_name, mode) => {
  const options = { ...STRICTEST, ...mode, types: ['node'] };
  const project = new TestProject({ ...FILES, 'tsconfig.json': tsconfig(options) });
  project.linkInstalled('@types');
  project.generate();
  expect(project.compile('typescript-7')).toBe('');
  expect(project.run()).toEqual({ id: 7, tab: 'items', shipped: [1] });

  const edited = FILES['src/order.ts'].replace('shipped:', '@Param() page = 1; shipped:');
  project.write({ 'src/order.ts': edited });
  expect(project.run()).toContain('is stale, for it lacks OrderPage.page');
});
