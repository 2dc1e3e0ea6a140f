import { queueScheduler } from 'rxjs';
import type { Thread } from './options.js';
import { Queue, type Job } from './queue.js';
import type { Settings } from './settings.js';

/** The jobs that one scheduled action will run. */
class Lane extends Queue {
  /** The `setTimeout` under which this burst scheduled the action; `undefined` after the burst. */
  timers: unknown;
  /** Cancels the action that a later burst added, in case the first one never comes. */
  cancelSpare: (() => void) | undefined;
}

/**
 * One queue of jobs for each thread name. A burst costs one scheduled action, and receivers on
 * one name see events in the order of sending. RxJS's `observeOn` gives neither.
 */
export class Lanes {
  readonly #settings: Settings;
  /** The lane that each thread's next jobs will join. */
  readonly #open = new Map<Thread, Lane>();
  /** Every lane whose action has yet to run. */
  readonly #scheduled = new Set<Lane>();

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  isInline(thread: Thread): boolean {
    return thread === 'immediate' || (thread === 'main' && !this.#settings.schedulers.main);
  }

  /** Runs `job` on `thread`. If the scheduler throws, so does this, after running the job. */
  run(thread: Thread, job: Job): void {
    if (this.isInline(thread)) return job.run();
    const open = this.#open.get(thread);
    const lane = open ?? new Lane();
    lane.push(job);
    // An action can be lost without a trace, as when a test clears or swaps its fake timers.
    // So each later burst schedules a spare.
    if (lane.timers === setTimeout) return;
    lane.timers = setTimeout;
    void Promise.resolve().then(() => (lane.timers = undefined));

    if (thread !== 'new') this.#open.set(thread, lane);
    this.#scheduled.add(lane);
    const action = (): void => {
      // Jobs added from now on go to the next action.
      if (this.#open.get(thread) === lane) this.#open.delete(thread);
      this.#runLane(lane);
    };
    try {
      lane.cancelSpare?.();
      const cancel = this.#schedule(thread, action);
      if (open) lane.cancelSpare = cancel;
    } catch (error) {
      action();
      throw error;
    }
  }

  /** Keeps later jobs out of the lanes that wait now, as when their scheduler is replaced. */
  startAfresh(): void {
    this.#open.clear();
  }

  /** Runs every waiting job now. */
  flush(): void {
    this.startAfresh();
    for (const lane of this.#scheduled) this.#runLane(lane);
  }

  #runLane(lane: Lane): void {
    if (!this.#scheduled.delete(lane)) return;
    lane.cancelSpare?.();
    for (let job = lane.shift(); job; job = lane.shift()) job.run();
  }

  /** Returns the way to cancel the action, if it can wait long enough to need one. */
  #schedule(thread: Thread, action: () => void): (() => void) | undefined {
    const scheduler =
      this.#settings.schedulers[thread] ?? (thread === 'trampoline' ? queueScheduler : undefined);
    if (scheduler) {
      let isWanted = true;
      const subscription = scheduler.schedule(action);
      // RxJS drops the rest of a flush when someone else's action throws.
      subscription?.add?.(() => isWanted && queueMicrotask(action));
      return () => {
        isWanted = false;
        subscription?.unsubscribe?.();
      };
    }
    if (thread === 'computation') return void queueMicrotask(action);
    if (thread === 'frame' && typeof requestAnimationFrame === 'function') {
      const frame = requestAnimationFrame(action);
      return () => globalThis.cancelAnimationFrame?.(frame);
    }
    const timer = setTimeout(action, thread === 'frame' ? 16 : 0);
    return () => clearTimeout(timer);
  }
}
