import type { BusEvent, Received } from '../../core/index.js';
import { check, type Source } from '../../core/internal.js';
import type { Entry } from '../shared/recorder.js';
import { tagTestFor } from '../shared/tag-test.js';

/** What happened while `track` ran. */
export interface Run<Result = unknown> {
  /** What the action returned, awaited. */
  readonly result: Result;
  /** The events that nobody took. */
  readonly dead: BusEvent[];
  /**
   * The payloads that were sent with these tags, patterns or classes, in order.
   *
   * @example
   * expect(run.sent('order.placed')).toEqual([{ id: 7 }]);
   */
  sent<T extends Source>(tags: T | readonly T[]): Received<T>[];
  /**
   * The events and requests that `Class.method`, or the function of this name, was called with.
   *
   * @example
   * expect(run.handledBy('Stock.reserve')).toMatchObject([{ tag: 'order.placed' }]);
   */
  handledBy(receiver: string): BusEvent[];
}

export function runOf<Result>(entries: readonly Entry[], result: Result): Run<Result> {
  const eventsOf = (isWanted: (entry: Entry) => boolean): BusEvent[] =>
    entries.filter(isWanted).map(({ event }) => event);
  return {
    result,
    dead: eventsOf(({ kind }) => kind === 'dead'),
    sent<T extends Source>(tags: T | readonly T[]) {
      const isWanted = tagTestFor(tags);
      return eventsOf(
        ({ kind, event }) => kind === 'sent' && !event.isRequest && isWanted(event.tag),
      ).map(({ data }) => data as Received<T>);
    },
    handledBy(receiver) {
      check(typeof receiver === 'string', 'receiver', 'a name, such as "Stock.reserve"');
      return eventsOf((entry) => entry.kind === 'called' && entry.receiver === receiver);
    },
  };
}
