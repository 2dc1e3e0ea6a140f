// An awaited send waits until a `for await` pulls its event. The loop's own sends must not.
import { builtinModule, IS_WORKERD } from '../support/runtime.js';
import type { Receiver } from './receiver.js';

/** Holds the receivers of the loops that the running code is in. workerd has no `enterWith`. */
const loops = /* @__PURE__ */ (() => {
  const hooks = IS_WORKERD ? undefined : builtinModule('async_hooks');
  return hooks && new hooks.AsyncLocalStorage<Receiver[]>();
})();
let openLoops = 0;

/** To be called as a loop starts. Gives what to call at its end, if this runtime can follow it. */
export function watchLoop(): (() => void) | undefined {
  if (!loops) return undefined;
  // Before Node 24, promises have contexts, and pay for them, only while some store is in use.
  loops.run([], () => {});
  openLoops++;
  return () => {
    if (--openLoops === 0) loops.disable();
  };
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
