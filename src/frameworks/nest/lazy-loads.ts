import { LazyModuleLoader, type ModuleRef } from '@nestjs/core';

/** What one app's `LazyModuleLoader` is doing, which Nest has no public hook for. */
export class LazyLoads {
  static readonly #byLoader = new WeakMap<LazyModuleLoader, LazyLoads>();
  static #isWatching = false;

  /** Each is called with a loaded module, before `load` resolves. */
  readonly listeners = new Set<(loaded: ModuleRef) => void>();
  readonly #pending = new Set<Promise<unknown>>();

  /** Wraps the class's method, since a provider may call it before any of ours is made. */
  static watch(): void {
    if (LazyLoads.#isWatching) return;
    LazyLoads.#isWatching = true;
    const load = Reflect.get(LazyModuleLoader.prototype, 'load');
    LazyModuleLoader.prototype.load = function (...args) {
      return LazyLoads.of(this).#follow(load.apply(this, args));
    };
  }

  static of(loader: LazyModuleLoader): LazyLoads {
    const loads = LazyLoads.#byLoader.get(loader) ?? new LazyLoads();
    LazyLoads.#byLoader.set(loader, loads);
    return loads;
  }

  /** Calls `action` when no module is half made: at once, if none is loading. */
  whenIdle(action: () => void): void {
    if (this.#pending.size)
      void Promise.allSettled(this.#pending).then(() => this.whenIdle(action));
    else action();
  }

  async #follow(loading: Promise<ModuleRef>): Promise<ModuleRef> {
    this.#pending.add(loading);
    const loaded = await loading.finally(() => this.#pending.delete(loading));
    for (const listener of this.listeners) listener(loaded);
    return loaded;
  }
}
