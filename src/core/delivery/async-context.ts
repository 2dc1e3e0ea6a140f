// Carries every `AsyncLocalStorage` store across a wait. Browsers have none, and get plain calls.

export interface AsyncContext {
  runInAsyncScope<Result>(action: () => Result): Result;
}

// Asked of the process, because a browser's bundler would try to resolve an import.
const AsyncResource = globalThis.process?.getBuiltinModule?.('async_hooks')?.AsyncResource;

// Node's own default has no prototype, which makes it slow to read.
const NO_OPTIONS = {};

const NO_CONTEXT: AsyncContext = { runInAsyncScope: (action) => action() };

export function currentContext(): AsyncContext {
  return AsyncResource ? new AsyncResource('apollo-rxbus', NO_OPTIONS) : NO_CONTEXT;
}

const emptyContext = withoutStores(currentContext());

/** Runs `action` outside any sender's context, in a fresh one that `enterWith` cannot pass on. */
export function outsideContext<Result>(action: () => Result): Result {
  return emptyContext.runInAsyncScope(currentContext).runInAsyncScope(action);
}

/** Node has no call that leaves every store. It keeps them on the resource, under symbols. */
function withoutStores(context: AsyncContext): AsyncContext {
  for (const key of Object.getOwnPropertySymbols(context)) {
    if (/store|frame/i.test(key.description!)) Reflect.set(context, key, undefined);
  }
  return context;
}
