import { afterRealTime } from './real-time.js';
import { timeOutError } from './time-out.js';

interface Work {
  /** A number that changes whenever something happens. */
  progress(): number;
  atWork(): string[];
}

interface Ending<Result> {
  /** Missing if the action has not ended. */
  readonly outcome: PromiseSettledResult<Result> | undefined;
  readonly timeOut?: Error;
}

/** Waits on the real clock until the action has ended, and then a whole task has been quiet. */
export async function runToEnd<Result>(
  action: () => Result,
  timeout: number,
  work: Work,
): Promise<Ending<Awaited<Result>>> {
  let isLate = false;
  const cancel = afterRealTime(timeout, () => (isLate = true));
  let outcome: Ending<Awaited<Result>>['outcome'];
  const acting = new Promise<Result>((resolve) => resolve(action()));
  void Promise.allSettled([acting]).then(([settled]) => (outcome = settled));

  const atWork = (): string[] => [...(outcome ? [] : ['the action']), ...work.atWork()];
  while (!isLate) {
    const before = work.progress();
    // A promise that no handler has returned may be about to send.
    await new Promise<void>((resolve) => afterRealTime(0, resolve));
    if (work.progress() === before && atWork().length === 0) {
      cancel();
      return { outcome };
    }
  }
  return { outcome, timeOut: timeOutError(`track timed out after ${timeout} ms`, atWork()) };
}
