// An awaited send waits until a `for await` pulls its event, and `drain` until its body is done.
// Neither must when the body itself calls them.
import { builtinModule, IS_WORKERD } from '../support/runtime.js';
import type { Link } from './queue.js';
import { inboxOf, type Receiver, type ReceiverHost, type RequestTie } from './receiver.js';
import { keepLoopInRequest } from './workerd.js';

/** Holds the loops that the running code is in. workerd has no `enterWith`. */
const storage = /* @__PURE__ */ (() => {
  const hooks = IS_WORKERD ? undefined : builtinModule('async_hooks');
  return hooks && new hooks.AsyncLocalStorage<Loop[]>();
})();
let openLoops = 0;

/** A `for await` over a receiver's events. */
export class Loop {
  isOver = false;
  #body: Link<string> | undefined;
  #request: RequestTie | undefined;

  constructor(readonly receiver: Receiver) {
    openLoops++;
    // Before Node 24, promises have contexts, and pay for them, only while some store is in use.
    if (storage) storage.run([], () => {});
    else inboxOf(receiver).freesSenders = true;
  }

  /** To be called as it asks for an event. */
  pull(): void {
    this.endBody();
    this.#request?.leave();
    if (IS_WORKERD) this.#request = keepLoopInRequest(this.receiver, () => this.end());
  }

  /** A loop reads `value` right before its body, so the getter can mark all that the body does. */
  startBody<T>(value: T): IteratorYieldResult<T> {
    this.endBody();
    this.#body = this.receiver.bus.activity.open('iterate');
    this.#request?.wake();
    const enter = (): T => {
      const outer = loopsAround();
      if (!this.isOver && !outer.includes(this)) storage?.enterWith([...outer, this]);
      return value;
    };
    return {
      done: false,
      get value() {
        return enter();
      },
    };
  }

  endBody(): void {
    if (this.#body) this.receiver.bus.activity.close(this.#body);
  }

  end(): void {
    if (this.isOver) return;
    this.isOver = true;
    this.endBody();
    this.#request?.leave();
    if (--openLoops === 0) storage?.disable();
  }
}

export function isInLoop(receiver: Receiver): boolean {
  return loopsAround().some((loop) => loop.receiver === receiver);
}

/** Keeps `drain` from waiting for the bodies that the running code is in. */
export function endBodiesAround(bus: ReceiverHost): void {
  for (const loop of loopsAround()) if (loop.receiver.bus === bus) loop.endBody();
}

function loopsAround(): Loop[] {
  return storage?.getStore()?.filter(({ isOver }) => !isOver) ?? [];
}
