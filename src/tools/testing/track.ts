import type { Apollo, BusEvent, ErrorContext } from '../../core/index.js';
import {
  checkDuration,
  checkFunction,
  logError,
  PORT,
  readOptions,
  type CarriedEvent,
  type Source,
} from '../../core/internal.js';
import { record, type Entry } from '../shared/recorder.js';
import { tagTestFor } from '../shared/tag-test.js';
import { checkBus } from './check-bus.js';
import { afterRealTime } from './real-time.js';
import { runOf, type Run } from './run.js';
import { takeOver } from './take-over.js';
import { DEFAULT_TIMEOUT, timeOutError } from './time-out.js';

export interface TrackOptions {
  /** Tags, patterns or classes whose events are recorded and not delivered. Requests are not muted. */
  mute?: Source | readonly Source[] | undefined;
  /** Real milliseconds to wait, even under fake timers. Default 4,000. */
  timeout?: number | undefined;
}

interface HandlerFailure {
  readonly error: unknown;
  readonly context: ErrorContext;
  /** Whether somebody has heard of it, besides `track`. */
  readonly isTold: boolean;
}

/**
 * Runs an action, waits for all that it sets off on the bus, and tells what happened.
 * Rejects with the action's failure, or else with the first that no sender has caught.
 *
 * @example
 * const run = await track(bus, () => shop.checkout(), { mute: ['mail.*'] });
 * expect(run.sent('order.placed')).toEqual([{ id: 7 }]);
 * expect(run.dead).toEqual([]);
 */
export async function track<Result>(
  bus: Apollo,
  action: () => Result,
  options?: TrackOptions,
): Promise<Run<Awaited<Result>>> {
  checkBus(bus);
  checkFunction(action, 'action');
  const rules = { mute: muteTestFor, timeout: checkDuration };
  const { mute = [], timeout = DEFAULT_TIMEOUT } = readOptions(options, rules);
  const isMuted = muteTestFor(mute);

  const entries: Entry[] = [];
  const failures: HandlerFailure[] = [];
  const giveBack = takeOver(bus, (error, context, isTold) => {
    failures.push({ error, context, isTold });
  });
  const stopRecording = record(bus, (entry) => {
    const { kind, event } = entry;
    if (kind === 'sent' || !isMuted(event)) entries.push(entry);
    // A durable handler's failure goes to its store, which tries again.
    if (kind === 'ended' && entry.failure && event.isStored) {
      const context = { event, receiver: entry.receiver };
      failures.push({ error: entry.failure.error, context, isTold: true });
    }
  });
  const muting = bus.use({
    send: (event, next) => (isMuted(event) ? undefined : next()),
    // What comes from a bridge or a store passes no send hook.
    receive: (event, _receiver, next) => (isMuted(event) ? undefined : next()),
  });

  const { outcome, timeOut } = await runToEnd(bus, action, timeout, entries);
  muting.unbind();
  stopRecording();
  giveBack();

  const thrown =
    outcome?.status === 'rejected' ? { error: outcome.reason as unknown } : failures[0];
  for (const { error, context, isTold } of failures) {
    if (!isTold && error !== thrown?.error) logError(error, context);
  }
  if (thrown) throw thrown.error;
  if (timeOut) throw timeOut;
  return runOf(entries, (outcome as PromiseFulfilledResult<Awaited<Result>>).value);
}

function muteTestFor(mute: Source | readonly Source[]): (event: BusEvent) => boolean {
  if (Array.isArray(mute) && mute.length === 0) return () => false;
  const matches = tagTestFor(mute);
  return (event) => !(event as CarriedEvent).isRequest && matches(event.tag);
}

interface Ending<Result> {
  /** Missing if the action has not ended. */
  outcome?: PromiseSettledResult<Result>;
  timeOut?: Error;
}

/** Goes on after a failure, so that no work leaks into the next test, or past `mute`. */
function runToEnd<Result>(
  bus: Apollo,
  action: () => Result,
  timeout: number,
  entries: readonly Entry[],
): Promise<Ending<Awaited<Result>>> {
  const ending: Ending<Awaited<Result>> = {};
  const work = async (): Promise<void> => {
    const acting = new Promise<Result>((resolve) => resolve(action()));
    [ending.outcome] = await Promise.allSettled([acting]);
    let seen: number;
    do {
      await bus.drain({ timeout: Infinity });
      seen = entries.length;
      // A promise that no handler returned may be about to send.
      await new Promise<void>((resolve) => afterRealTime(0, resolve));
    } while (!ending.timeOut && (entries.length > seen || bus[PORT].atWork().length > 0));
  };
  return new Promise((resolve) => {
    const cancel = afterRealTime(timeout, () => {
      const others = ending.outcome ? [] : ['the action'];
      ending.timeOut = timeOutError(bus, `track timed out after ${timeout} ms`, others);
      resolve(ending);
    });
    void work().then(() => {
      cancel();
      resolve(ending);
    });
  });
}
