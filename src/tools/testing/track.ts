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
import { runToEnd } from './run-to-end.js';
import { runOf, type Run } from './run.js';
import { takeOver } from './take-over.js';
import { DEFAULT_TIMEOUT } from './time-out.js';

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
  // The durable names whose store would keep the run waiting for a verdict that is already in.
  const retrying = new Set<string>();
  const giveBack = takeOver(bus, (error, context, isTold) => {
    failures.push({ error, context, isTold });
  });
  const onEntry = (entry: Entry): void => {
    const { kind, event } = entry;
    if (kind === 'sent' || !isMuted(event)) entries.push(entry);
    // A durable handler's failure goes to its store, which tries again.
    if (kind === 'ended' && entry.failure && event.isStored) {
      const context = { event, receiver: entry.receiver };
      failures.push({ error: entry.failure.error, context, isTold: true });
      for (const name of durableNamesOf(bus, entry.receiver)) retrying.add(name);
    }
  };
  const stopRecording = record(bus, { onEntry });
  const muting = bus.use({
    send: (event, next) => (isMuted(event) ? undefined : next()),
    // What comes from a bridge or a store passes no send hook.
    receive: (event, _receiver, next) => (isMuted(event) ? undefined : next()),
  });

  // It goes on after a failure, so that no work leaks into the next test, or past `mute`.
  const { outcome, timeOut } = await runToEnd(action, timeout, {
    progress: () => entries.length,
    atWork: () => bus[PORT].atWork().filter((name) => !retrying.has(name)),
  });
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
  return runOf(bus, entries, (outcome as PromiseFulfilledResult<Awaited<Result>>).value);
}

function muteTestFor(mute: Source | readonly Source[]): (event: BusEvent) => boolean {
  if (Array.isArray(mute) && mute.length === 0) return () => false;
  const matches = tagTestFor(mute);
  return (event) => !(event as CarriedEvent).isRequest && matches(event.tag);
}

function durableNamesOf(bus: Apollo, receiver: string): string[] {
  return bus[PORT].receivers()
    .filter(({ handler }) => handler.name === receiver)
    .flatMap(({ handler }) => handler.options.durable ?? []);
}
