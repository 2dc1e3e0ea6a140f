import { currentContext, type AsyncContext } from './async-context.js';

/** Keeps handlers from running inside each other: work that one starts waits until it returns. */
export class Turns {
  /** Whoever sets this must call `end`. */
  isBusy = false;
  /** Sends made since the outermost turn began. */
  nestedSends = 0;
  #pauseCount = 0;
  /** Whether the turn would be over, but for a pause. */
  #isEndDue = false;
  readonly #waiting: { action: () => void; context: AsyncContext }[] = [];

  get isPaused(): boolean {
    return this.#pauseCount > 0;
  }

  /** Runs `action` at once, as a turn of its own or as part of the current one. */
  runNow<Result>(action: () => Result): Result {
    if (this.isBusy) return action();
    this.isBusy = true;
    try {
      return action();
    } finally {
      this.end();
    }
  }

  /** Runs `action` after all work that is under way or waiting, in the caller's context. */
  runInOrder(action: () => void): void {
    if (this.isBusy) this.#waiting.push({ action, context: currentContext() });
    else this.runNow(action);
  }

  /**
   * Works off events that have waited, in one turn, so that what their handlers send comes after
   * them all. Each was a send of its own, so each has the whole allowance of nested sends.
   */
  runWhile(runOne: () => boolean): void {
    this.runNow(() => {
      const { nestedSends } = this;
      while (runOne()) this.nestedSends = nestedSends;
    });
  }

  /** Makes all that is sent wait, until the result is called. */
  pause(): () => void {
    let isOver = false;
    this.#pauseCount++;
    this.#isEndDue ||= !this.isBusy;
    this.isBusy = true;
    return () => {
      if (isOver) return;
      isOver = true;
      // A pause within a handler's call leaves the end to whoever began the turn.
      if (--this.#pauseCount > 0 || !this.#isEndDue) return;
      this.#isEndDue = false;
      this.end();
    };
  }

  /** Ends the outermost turn, after running what came to wait during it. */
  end(): void {
    if (this.#pauseCount > 0) this.#isEndDue = true;
    else if (this.#waiting.length === 0) this.isBusy = false;
    else this.#runWaiting();
  }

  #runWaiting(): void {
    const waiting = this.#waiting;
    try {
      for (let at = 0; at < waiting.length; at++) {
        const { action, context } = waiting[at]!;
        context.runInAsyncScope(action);
      }
    } finally {
      // Emptied by `pop`, the array keeps its room for the next turn.
      while (waiting.length > 0) waiting.pop();
      this.nestedSends = 0;
      this.isBusy = false;
    }
  }
}
