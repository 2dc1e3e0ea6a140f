// Carries every `AsyncLocalStorage` store across a wait. Browsers have none, and get plain calls.
import { builtinModule, IS_WORKERD } from '../support/runtime.js';

export interface AsyncContext {
  runInAsyncScope<Result>(action: () => Result): Result;
}

const AsyncResource = builtinModule('async_hooks')?.AsyncResource;

// Node's own default has no prototype, which makes it slow to read.
const NO_OPTIONS = {};

const NO_CONTEXT: AsyncContext = { runInAsyncScope: (action) => action() };

export function currentContext(): AsyncContext {
  if (!AsyncResource) return NO_CONTEXT;
  const context = new AsyncResource('apollo-rxbus', NO_OPTIONS);
  return IS_WORKERD ? withinItsRequest(context) : context;
}

let emptyContext = withoutStores(currentContext());

/** Runs `action` outside any sender's context, in a fresh one that `enterWith` cannot pass on. */
export function outsideContext<Result>(action: () => Result): Result {
  return emptyContext.runInAsyncScope(currentContext).runInAsyncScope(action);
}

/** For a runtime on which `withoutStores` does nothing. */
export function setEmptyContext(context: AsyncContext): void {
  emptyContext = context;
}

/** Node has no call that leaves every store. Beside its ids, they are all that a resource holds. */
export function withoutStores(context: AsyncContext): AsyncContext {
  for (const key of Object.getOwnPropertySymbols(context)) {
    if (typeof Reflect.get(context, key) !== 'number') Reflect.set(context, key, undefined);
  }
  return context;
}

/** workerd refuses to enter the context of another request. The action then runs outside any. */
function withinItsRequest(context: AsyncContext): AsyncContext {
  return {
    runInAsyncScope(action) {
      try {
        context.runInAsyncScope(() => {});
      } catch {
        return this === emptyContext ? action() : outsideContext(action);
      }
      return context.runInAsyncScope(action);
    },
  };
}
