import { Subscription, type SchedulerLike } from 'rxjs';
import type { Apollo, ApolloOptions, ErrorContext, Thread } from '../../core/index.js';
import { logError, PORT } from '../../core/internal.js';
import { afterRealTime, areTimersFake } from './real-time.js';

/** `isTold` says whether the user's own `onError` has heard of the failure. */
type Listener = (error: unknown, context: ErrorContext, isTold: boolean) => void;

/** Runs that overlap on a bus share one change of its options, which the last to end undoes. */
const takeOvers = /* @__PURE__ */ new WeakMap<
  Apollo,
  { readonly listeners: Set<Listener>; readonly undo: () => void }
>();

/** Hears a bus's failures and keeps its threads going, until the result is called. */
export function takeOver(bus: Apollo, listener: Listener): () => void {
  const listeners = takeOvers.get(bus)?.listeners ?? new Set();
  const undo = takeOvers.get(bus)?.undo ?? changeOptions(bus, listeners);
  takeOvers.set(bus, { listeners, undo });
  listeners.add(listener);
  return () => {
    listeners.delete(listener);
    if (listeners.size > 0) return;
    takeOvers.delete(bus);
    undo();
  };
}

function changeOptions(bus: Apollo, listeners: ReadonlySet<Listener>): () => void {
  const before = bus[PORT].settings();
  const hasOwnOnError = before.onError !== logError;
  const onError: ApolloOptions['onError'] = (error, context) => {
    for (const listener of listeners) listener(error, context, hasOwnOnError);
    return hasOwnOnError || listeners.size === 0 ? before.onError(error, context) : undefined;
  };
  bus.configure({ onError });

  const standIns = areTimersFake() ? standInSchedulers() : [];
  for (const [thread, scheduler] of standIns) {
    if (!before.schedulers[thread]) bus.configure({ schedulers: { [thread]: scheduler } });
  }

  // What the action has configured meanwhile stays.
  return () => {
    const now = bus[PORT].settings();
    if (now.onError === onError) bus.configure({ onError: before.onError });
    for (const [thread, scheduler] of standIns) {
      if (now.schedulers[thread] === scheduler) {
        bus.configure({ schedulers: { [thread]: undefined } });
      }
    }
  };
}

/** For the threads that fake timers would stop. Jest fakes even `queueMicrotask`. */
function standInSchedulers(): [Thread, SchedulerLike][] {
  const onTimer = schedulerOf(afterEitherClock);
  return [
    ['computation', schedulerOf((work) => void Promise.resolve().then(work))],
    ['io', onTimer],
    ['new', onTimer],
    ['frame', onTimer],
  ];
}

/** The fake clock counts too, so that an action that advances it finds the work done. */
function afterEitherClock(work: () => void): () => void {
  const run = (): void => {
    cancel();
    work();
  };
  const fake = setTimeout(run);
  const cancelReal = afterRealTime(0, run);
  const cancel = (): void => {
    clearTimeout(fake);
    cancelReal();
  };
  return cancel;
}

/** Only for the bus, which passes no delay and no state. */
function schedulerOf(start: (work: () => void) => (() => void) | undefined): SchedulerLike {
  return {
    now: () => Date.now(),
    schedule: (work: unknown) => new Subscription(start(work as () => void)),
  };
}
