// Carries every `AsyncLocalStorage` store across a wait. Browsers have none, and get plain calls.

export interface AsyncContext {
  runInAsyncScope<Result>(action: () => Result): Result;
}

// Asked of the process, because a browser's bundler would try to resolve an import.
const AsyncResource = globalThis.process?.getBuiltinModule?.('async_hooks')?.AsyncResource;

const NO_CONTEXT: AsyncContext = { runInAsyncScope: (action) => action() };

export function currentContext(): AsyncContext {
  return AsyncResource ? new AsyncResource('apollo-rxbus') : NO_CONTEXT;
}

const contextAtLoad = currentContext();

/** Runs `action` outside any sender's context, in a fresh one that `enterWith` cannot pass on. */
export function outsideContext<Result>(action: () => Result): Result {
  return contextAtLoad.runInAsyncScope(currentContext).runInAsyncScope(action);
}
