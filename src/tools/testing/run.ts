import type { Apollo, BusEvent, Received } from '../../core/index.js';
import { check, PORT, type Source } from '../../core/internal.js';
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

export function runOf<Result>(bus: Apollo, entries: readonly Entry[], result: Result): Run<Result> {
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
      const events = eventsOf((entry) => entry.kind === 'called' && entry.receiver === receiver);
      if (events.length === 0) warnOfTypo(bus, receiver);
      return events;
    },
  };
}

/** A test that a handler was not called would pass on any misspelling. An unbound class is no typo. */
function warnOfTypo(bus: Apollo, receiver: string): void {
  const port = bus[PORT];
  const classOf = (name: string): string => name.split('.')[0]!;
  const names = [...port.receivers(), ...port.responders.values()]
    .map(({ handler }) => handler.name)
    .filter((name) => classOf(name) === classOf(receiver));
  if (names.length === 0 || names.includes(receiver)) return;
  const message = `apollo-rxbus: handledBy() knows no "${receiver}", only ${[...new Set(names)].join(', ')}.`;
  port.warn({ code: 'unknown-receiver', message, tag: '', receiver });
}
