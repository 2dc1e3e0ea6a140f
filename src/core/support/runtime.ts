/** Cloudflare's runtime, where timers, I/O and promises belong to the request that made them. */
export const IS_WORKERD = /* @__PURE__ */ (() =>
  globalThis.navigator?.userAgent === 'Cloudflare-Workers')();

/** What we use of `AsyncLocalStorage`. Node's own types would have to be installed by every user. */
interface Storage<Store> {
  getStore(): Store | undefined;
  run<Result>(store: Store, action: () => Result): Result;
  enterWith(store: Store): void;
  disable(): void;
}

interface Builtins {
  async_hooks: {
    AsyncLocalStorage: new <Store>() => Storage<Store>;
    AsyncResource: new (
      type: string,
      options: object,
    ) => { runInAsyncScope<Result>(action: () => Result): Result };
  };
  'cloudflare:workers': { waitUntil?(work: Promise<unknown>): void };
}

/** Asked of the process, because a browser's bundler would try to resolve an import. */
export function builtinModule<Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined {
  return globalThis.process?.getBuiltinModule?.(name) as Builtins[Name] | undefined;
}
