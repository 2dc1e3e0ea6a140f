import { queueScheduler } from 'rxjs';
import { createEnvelope } from './envelope.js';
import type { Thread } from './options.js';
import { createQueue, push, runFirst, type Action, type Link, type Queue } from './queue.js';
import { fail, type Reporting } from './report.js';

/** The jobs that one scheduled action will run. */
interface Lane {
  readonly jobs: Queue<Action>;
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
export interface Lanes extends Reporting {
  /** The lane that each thread's next jobs will join. */
  readonly openLanes: Map<Thread, Lane>;
}

export function isInline(bus: Lanes, thread: Thread): boolean {
  return thread === 'immediate' || (thread === 'main' && !bus.settings.schedulers.main);
}

/** Runs `job` on `thread`. If the scheduler throws, the job runs at once. */
export function runOn(bus: Lanes, thread: Thread, job: Link<Action>): void {
  if (isInline(bus, thread)) return job.value();
  const lane: Lane = bus.openLanes.get(thread) ?? openLane(bus, thread);
  push(lane.jobs, job);
  // An action can be lost without a trace, as when a test clears or swaps its fake timers.
  // So each later burst, and each swap, schedules a spare one.
  if (lane.timersOfBurst !== setTimeout) scheduleLane(bus, thread, lane);
}

function openLane(bus: Lanes, thread: Thread): Lane {
  const lane: Lane = { jobs: createQueue(), bursts: 0 };
  if (thread !== 'new') bus.openLanes.set(thread, lane);
  return lane;
}

function scheduleLane(bus: Lanes, thread: Thread, lane: Lane): void {
  lane.timersOfBurst = setTimeout;
  void Promise.resolve().then(() => (lane.timersOfBurst = undefined));
  const action = (): void => {
    // Jobs added from now on go to the next action.
    if (bus.openLanes.get(thread) === lane) bus.openLanes.delete(thread);
    lane.cancelSpare?.();
    while (runFirst(lane.jobs));
  };
  try {
    lane.cancelSpare?.();
    const cancel = schedule(bus, thread, action);
    // A spare gives way to the next, or a hidden tab would pile them up. Those of bursts 1, 2, 4, 8
    // and so on stay, or a steady stream would cancel each before its time.
    lane.cancelSpare = Number.isInteger(Math.log2(++lane.bursts)) ? undefined : cancel;
  } catch (error) {
    action();
    fail(bus, createEnvelope(''), 'scheduler', error);
  }
}

/** Returns the way to cancel the action, if it can wait long enough to need one. */
function schedule(bus: Lanes, thread: Thread, action: () => void): (() => void) | undefined {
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
