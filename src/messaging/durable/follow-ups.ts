import { builtinModule } from '../../core/internal.js';
import { ignore } from '../bridge/waiting.js';

// A browser has only `memoryStore`, whose writes do not outlast a handler.
const running = /* @__PURE__ */ (() => {
  const hooks = builtinModule('async_hooks');
  return hooks && new hooks.AsyncLocalStorage<FollowUps>();
})();

/** The writes of the events that one call of a durable handler has sent, to any store. */
export class FollowUps {
  readonly #writes = new Set<Promise<unknown>>();
  #isWatching = true;

  /** Adds a write to the call in whose context it is made, if there is one. */
  static add(write: Promise<unknown>, isAwaited: boolean): void {
    const call = running?.getStore();
    if (!call || !call.#isWatching) return;
    call.#writes.add(write);
    const forget = (): void => void call.#writes.delete(write);
    // A handler that awaits its send hears of a failure, and decides for itself.
    write.then(forget, () => isAwaited && forget());
  }

  /** The same for a write that is refused at once. */
  static refuse(error: Error, isAwaited: boolean): void {
    const write = Promise.reject(error);
    write.catch(ignore);
    FollowUps.add(write, isAwaited);
  }

  run<Result>(handler: () => Result): Result {
    return running ? running.run(this, handler) : handler();
  }

  /** Rejects if one cannot be stored. */
  async whenStored(): Promise<void> {
    try {
      for (const write of this.#writes) await write;
    } finally {
      this.#isWatching = false;
    }
  }
}

/** An async `send` hook has yet to let the event go, so its write is still to come. */
export function addDelayedSend(sent: Promise<unknown>): void {
  FollowUps.add(sent, false);
}
