import {
  effectScope,
  hasInjectionContext,
  inject,
  ReactiveEffect,
  type App,
  type InjectionKey,
  type ObjectPlugin,
} from 'vue';
import { Apollo } from '../../core/index.js';
import { check, readOptions } from '../../core/internal.js';

export interface ApolloPluginOptions {
  /** Default: the shared bus; on a server, one for each app, and so for each request. */
  bus?: Apollo | undefined;
}

/** Registered, because a library's components may have another copy of the package. */
const BUS = /* @__PURE__ */ Symbol.for('apollo-rxbus.vue') as InjectionKey<Apollo>;

/** A bus gets the hook once and keeps it, since an app that a server renders is never unmounted. */
const hooked = /* @__PURE__ */ new WeakSet<Apollo>();

/**
 * Gives the app a bus, on which what a handler reads is no dependency of the sender's effect.
 *
 * @example
 * createApp(App).use(apolloPlugin).mount('#app');
 */
export const apolloPlugin: ObjectPlugin<[options?: ApolloPluginOptions]> = {
  install(app: App, options?: ApolloPluginOptions): void {
    const isOnServer = typeof window === 'undefined';
    const { bus = isOnServer ? new Apollo() : Apollo.get() } = readOptions(options, {
      bus: (value: unknown, name) => check(value instanceof Apollo, name, 'an Apollo'),
    });
    app.provide(BUS, bus);
    if (hooked.has(bus)) return;
    hooked.add(bus);
    bus.use({ receive: (_event, _receiver, next) => untracked(next) });
  },
};

/**
 * The plugin's bus, else the shared one.
 *
 * @example
 * const bus = useBus();
 * const clear = () => bus.send('cart.clear');
 */
export function useBus(): Apollo {
  return providedBus() ?? Apollo.get();
}

export function providedBus(): Apollo | undefined {
  return hasInjectionContext() ? inject(BUS, undefined) : undefined;
}

/** Vue exports no way to pause tracking, so the reads go to an effect that is thrown away. */
function untracked(action: () => unknown): unknown {
  const effect = effectScope(true).run(() => new ReactiveEffect(action))!;
  try {
    return effect.run();
  } finally {
    effect.stop();
  }
}
