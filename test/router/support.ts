import { createRouter, memoryHistory } from 'apollo-rxbus/router';
import { onTestFinished } from 'vitest';
import { setUp } from '../support/bus.js';

export class Blank {}

/** A route made by hand, as a generated table would have it. */
export function route(params: any = {}, page: any = class extends Blank {}, meta = {}) {
  return { load: () => Promise.resolve(page), params, meta };
}

/** A router in memory, on a bus that records what `onError` hears. */
export function routerFor(routes: Record<string, any>, url = '/', options = {}) {
  const { bus, errors, warnings } = setUp();
  const history = memoryHistory(url);
  const router: any = createRouter({ routes, history, bus, ...options });
  onTestFinished(() => router.stop());
  return { router, history, bus, errors, warnings };
}
