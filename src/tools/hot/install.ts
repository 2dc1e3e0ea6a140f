import type { Apollo } from '../../core/index.js';
import { HotBindings } from './hot-bindings.js';
import type { Definition } from './versions.js';

// Only Vite's dev server loads this folder. No entry point imports it.

/** The global list, under `Symbol.for`, to which modules push their definitions. */
export const DEFINITIONS = 'apollo-rxbus.definitions';

interface ViteHot {
  on(event: string, listener: (payload: { updates: { acceptedPath: string }[] }) => void): void;
}

/** Makes the bindings of every bus follow hot updates. */
export function install(bus: typeof Apollo, hot: ViteHot, root: string): void {
  const realm = globalThis as Record<symbol, unknown>;
  const early = realm[Symbol.for(DEFINITIONS)] ?? [];
  // A second dev server's code is on the page, and has installed itself.
  if (!Array.isArray(early)) return;
  const bindings = new HotBindings();
  const push = (definition: Definition): void => bindings.define(definition);
  realm[Symbol.for(DEFINITIONS)] = { push };
  for (const definition of early) push(definition as Definition);

  const bind = Reflect.get(bus.prototype, 'bind');
  bus.prototype.bind = function (target, options) {
    return bindings.bind(bind, this, target, options);
  };
  hot.on('vite:beforeUpdate', ({ updates }) => {
    bindings.startUpdate(updates.map(({ acceptedPath }) => new URL(`.${acceptedPath}`, root).href));
  });
  hot.on('vite:afterUpdate', () => bindings.endUpdate());
}
