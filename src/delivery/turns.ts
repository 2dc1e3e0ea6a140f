import { currentContext, type AsyncContext } from './async-context.js';
import type { Job } from './queue.js';

/** Keeps handlers from running inside each other: work that one starts waits until it returns. */
export class Turns {
  /** Whoever sets this must call `end`. */
  busy = false;
  /** Sends made since the outermost turn began. */
  nestedSends = 0;
  /** While there are any, the turn does not end. */
  holds = 0;
  #waiting: { action: () => void; context: AsyncContext }[] = [];

  /** Runs `action` at once, as a turn of its own or as part of the current one. */
  runNow(action: () => void): void {
    if (this.busy) return action();
    this.busy = true;
    try {
      action();
    } finally {
      this.end();
    }
  }

  /** Runs `action` after all work that is under way or waiting, in the caller's context. */
  runInOrder(action: () => void): void {
    if (this.busy) this.#waiting.push({ action, context: currentContext() });
    else this.runNow(action);
  }

  /**
   * Works off events that have waited, in one turn, so that what their handlers send comes after
   * them all. Each was a send of its own, so each has the whole allowance of nested sends.
   */
  runEach(nextJob: () => Job | undefined): void {
    this.runNow(() => {
      const { nestedSends } = this;
      for (let job = nextJob(); job; job = nextJob()) {
        job.run();
        this.nestedSends = nestedSends;
      }
    });
  }

  /** Makes everything that is sent wait, until the returned function is called. */
  hold(): () => void {
    let isHeld = true;
    this.holds++;
    this.busy = true;
    return () => {
      if (isHeld && --this.holds === 0) this.end();
      isHeld = false;
    };
  }

  /** Ends the outermost turn, after running what came to wait during it. */
  end(): void {
    if (this.#waiting.length === 0 && this.holds === 0) this.busy = false;
    else if (this.holds === 0) this.#runWaiting();
  }

  #runWaiting(): void {
    try {
      for (const { action, context } of this.#waiting) context.runInAsyncScope(action);
    } finally {
      this.#waiting = [];
      this.nestedSends = 0;
      this.busy = false;
    }
  }
}
