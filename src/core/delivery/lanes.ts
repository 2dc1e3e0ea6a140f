import { queueScheduler } from 'rxjs';
import { IS_WORKERD } from '../support/runtime.js';
import { createEnvelope } from './envelope.js';
import type { Thread } from './options.js';
import { createQueue, push, runFirst, type Job, type Link, type Queue } from './queue.js';
import { fail, type Reporting } from './report.js';
import { RequestScope } from './request-scope.js';

/** The jobs that one scheduled action will run. */
interface Lane {
  readonly jobs: Queue<Job>;
  /** On workerd, where a timer must not run another request's jobs. */
  readonly request: RequestScope | undefined;
  /** How many bursts have scheduled an action for it. */
  bursts: number;
  /** The `setTimeout` that was in place then, until the end of that burst. */
  timersOfBurst?: unknown;
  cancelSpare?: (() => void) | undefined;
}

/**
 * One queue of jobs for each thread name. A burst costs one scheduled action, and receivers on
 * one name see events in the order of sending. RxJS's `observeOn` gives neither.
 */
export class Lanes {
  readonly #bus: Reporting;
  /** The lane that each thread's next jobs will join. */
  readonly #open = new Map<Thread, Lane>();

  constructor(bus: Reporting) {
    this.#bus = bus;
  }

  isInline(thread: Thread): boolean {
    return thread === 'immediate' || (thread === 'main' && !this.#bus.settings.schedulers.main);
  }

  /** Runs `job` on `thread`. If the scheduler throws, the job runs at once. */
  run(thread: Thread, job: Link<Job>): void {
    if (this.isInline(thread)) return job.value(job as never);
    let lane = this.#open.get(thread);
    const request = IS_WORKERD ? RequestScope.current() : undefined;
    if (!lane || lane.request !== request) {
      lane = { jobs: createQueue(), request, bursts: 0 };
      if (thread !== 'new') this.#open.set(thread, lane);
    }
    push(lane.jobs, job);
    if (needsAction(lane)) this.#scheduleLane(thread, lane);
  }

  /** Makes later jobs start new lanes. */
  closeAll(): void {
    this.#open.clear();
  }

  #scheduleLane(thread: Thread, lane: Lane): void {
    lane.timersOfBurst = setTimeout;
    void Promise.resolve().then(() => (lane.timersOfBurst = undefined));
    const action = (): void => {
      // Jobs added from now on go to the next action.
      if (this.#open.get(thread) === lane) this.#open.delete(thread);
      lane.cancelSpare?.();
      while (runFirst(lane.jobs));
    };
    try {
      lane.cancelSpare?.();
      const cancel = schedule(this.#bus, thread, action);
      // A spare gives way to the next, or a hidden tab would pile them up. Those of bursts 1, 2, 4,
      // 8 and so on stay, or a steady stream would cancel each before its time.
      lane.cancelSpare = Number.isInteger(Math.log2(++lane.bursts)) ? undefined : cancel;
    } catch (error) {
      action();
      fail(this.#bus, createEnvelope(''), 'scheduler', error);
    }
  }
}

/**
 * An action can be lost without a trace, as when a test clears or swaps its fake timers.
 * So each later burst, and each swap, schedules a spare one.
 */
function needsAction(lane: Lane): boolean {
  return lane.timersOfBurst !== setTimeout;
}

/** Returns the way to cancel the action, if it can wait long enough to need one. */
function schedule(bus: Reporting, thread: Thread, action: () => void): (() => void) | undefined {
  const scheduler = bus.settings.schedulers[thread] ?? (thread === 'trampoline' && queueScheduler);
  if (scheduler) {
    // RxJS drops the rest of a flush when someone else's action throws.
    const rescue = (): void => queueMicrotask(action);
    const subscription = scheduler.schedule(action);
    subscription?.add?.(rescue);
    return () => {
      subscription?.remove?.(rescue);
      subscription?.unsubscribe?.();
    };
  }
  if (thread === 'computation') return void queueMicrotask(action);
  if (thread === 'frame' && globalThis.requestAnimationFrame !== undefined) {
    const frame = requestAnimationFrame(action);
    return () => globalThis.cancelAnimationFrame?.(frame);
  }
  const timer = setTimeout(action, thread === 'frame' ? 16 : 0);
  return () => clearTimeout(timer);
}
