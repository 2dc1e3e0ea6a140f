/** Cloudflare's runtime, where timers, I/O and promises belong to the request that made them. */
export const IS_WORKERD = /* @__PURE__ */ (() =>
  globalThis.navigator?.userAgent === 'Cloudflare-Workers')();

interface Builtins {
  async_hooks: typeof import('node:async_hooks');
  'cloudflare:workers': { waitUntil?(work: Promise<unknown>): void };
}

/** Asked of the process, because a browser's bundler would try to resolve an import. */
export function builtinModule<Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined {
  return globalThis.process?.getBuiltinModule?.(name) as Builtins[Name] | undefined;
}
