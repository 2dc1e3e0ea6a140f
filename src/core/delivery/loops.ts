// An awaited send waits until a `for await` pulls its event. The loop's own sends must not.
import type { AsyncLocalStorage } from 'node:async_hooks';
import { builtinModule, IS_WORKERD } from '../support/runtime.js';
import type { Receiver } from './receiver.js';

/** The receivers of the loops that the running code is in. */
let loops: AsyncLocalStorage<Receiver[]> | undefined;

/** To be called as a loop starts. Says whether this runtime can tell which code is in it. */
export function watchLoops(): boolean {
  const Storage = builtinModule('async_hooks')?.AsyncLocalStorage;
  // workerd has no `enterWith`.
  if (!Storage || IS_WORKERD) return false;
  // Before Node 24, only the promises made after a store's first use have contexts of their own.
  (loops ??= new Storage()).run([], () => {});
  return true;
}

/** A loop reads `value` right before its body, so the getter can mark all that the body does. */
export function resultForLoop<T>(receiver: Receiver, value: T): IteratorYieldResult<T> {
  return {
    done: false,
    get value() {
      const outer = loops?.getStore()?.filter(({ isClosed }) => !isClosed) ?? [];
      if (!outer.includes(receiver)) loops?.enterWith([...outer, receiver]);
      return value;
    },
  };
}

export function isInLoop(receiver: Receiver): boolean {
  return !!loops?.getStore()?.includes(receiver);
}
