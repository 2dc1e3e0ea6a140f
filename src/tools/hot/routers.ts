import type * as routing from '../../app/router/index.js';
import type { Apollo } from '../../core/index.js';

/**
 * Makes a router that a module starts again replace the earlier one, or both would follow each
 * link. Being bound, if only to a bus of its own, it is replaced as any subscriber is.
 */
export function followRouters(bus: Apollo, { createRouter, memoryHistory }: typeof routing): void {
  // The class is not exported.
  const sample = createRouter({ routes: {}, history: memoryHistory(), bus });
  const prototype = Object.getPrototypeOf(sample) as routing.Router;
  const start = Reflect.get(prototype, 'start');
  prototype.start = function () {
    bus.bind(this).add(() => stopReplaced(this));
    return start.call(this);
  };
}

function stopReplaced(router: routing.Router): void {
  // The new router's history has wrapped these, and the old one would put back the browser's.
  const { pushState, replaceState } = history as Record<keyof History, unknown>;
  router.stop();
  Object.assign(history, { pushState, replaceState });
}
