import { LazyModuleLoader, type ModuleRef } from '@nestjs/core';

type Load = () => Promise<ModuleRef>;

/** What one app's `LazyModuleLoader` is doing, which Nest has no public hook for. */
export class LazyLoads {
  static readonly #byLoader = new WeakMap<LazyModuleLoader, LazyLoads>();
  static #isWatching = false;

  /** Each runs around every `load`. */
  readonly wrappers: ((load: Load) => Promise<ModuleRef>)[] = [];
  readonly #pending = new Set<Promise<unknown>>();

  /** Wraps the class's method, since a provider may call it before any of ours is made. */
  static watch(): void {
    if (LazyLoads.#isWatching) return;
    LazyLoads.#isWatching = true;
    const load = Reflect.get(LazyModuleLoader.prototype, 'load');
    LazyModuleLoader.prototype.load = function (...args) {
      const loads = LazyLoads.of(this);
      const followed: Load = () => loads.#follow(load.apply(this, args));
      return loads.wrappers.reduce<Load>((inner, wrap) => () => wrap(inner), followed)();
    };
  }

  static of(loader: LazyModuleLoader): LazyLoads {
    const loads = LazyLoads.#byLoader.get(loader) ?? new LazyLoads();
    LazyLoads.#byLoader.set(loader, loads);
    return loads;
  }

  get isIdle(): boolean {
    return this.#pending.size === 0;
  }

  /** Calls `action` when no module is half made: at once, if none is loading. */
  whenIdle(action: () => void): void {
    if (this.#pending.size)
      void Promise.allSettled(this.#pending).then(() => this.whenIdle(action));
    else action();
  }

  #follow(loading: Promise<ModuleRef>): Promise<ModuleRef> {
    this.#pending.add(loading);
    return loading.finally(() => this.#pending.delete(loading));
  }
}
