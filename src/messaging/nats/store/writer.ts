import { deferred, ignore, type Deferred } from '../../bridge/waiting.js';
import type { OutgoingEvent } from '../../durable/store.js';
import { matcherOf } from '../../durable/tags.js';
import { randomToken } from '../context.js';
import { codeOf, DUPLICATE_IN_PROCESS, isNotEnabled, isRefusal } from '../jetstream-errors.js';
import type { NameRecord, Registry } from './registry.js';
import { tokenOf, type Streams } from './streams.js';

/** The most events, and characters, that await the stream's acknowledgement at once. */
const WINDOW = { count: 256, length: 2 ** 22 };

/** A write that has not succeeded after this many milliseconds fails. It outlasts an election. */
const PATIENCE = 30_000;

/** How often the stream may say that a copy is on its way before it is taken for lost. */
const MOST_DOUBTS = 4;

interface Write {
  readonly event: OutgoingEvent;
  readonly deadline: number;
  readonly stored: Deferred;
  /** Those that are not stored yet, once the names are known. */
  copies?: Set<Copy>;
}

/** An event for one name. */
export interface Copy {
  readonly subject: string;
  readonly text: string;
  /** Lets the stream drop a repeat. */
  readonly id: string;
  doubts?: number;
}

/**
 * Gives each name its own copy of an event. So no consumer's filter ever changes, which cannot be
 * done without a race, and would skip the events that wait under the old tags.
 */
export class Writer {
  readonly #prefix = randomToken();
  #count = 0;
  #waiting: Write[] = [];
  #routes: { name: string; subject: string; token: string; matches(tag: string): boolean }[] = [];
  #routed: NameRecord | undefined;

  constructor(
    private readonly streams: Streams,
    private readonly registry: Registry,
  ) {}

  async write(event: OutgoingEvent): Promise<void> {
    this.streams.context.checkSize(event.text);
    const write = { event, deadline: performance.now() + PATIENCE, stored: deferred() };
    if (this.#waiting.push(write) === 1) queueMicrotask(() => void this.#writeAll());
    return write.stored.promise;
  }

  /** Resolves to whether the stream did not have it yet. */
  async publish(copy: Copy): Promise<boolean> {
    const { subject, text, id, doubts = 0 } = copy;
    // A leader that lost a message with its quorum calls every resend a duplicate for minutes.
    const round = Math.floor(doubts / MOST_DOUBTS);
    const msgID = round ? `${id}.${round}` : id;
    try {
      const { seq, duplicate } = await this.streams.jetStream.client.publish(subject, text, {
        msgID,
      });
      if (seq) return !duplicate;
    } catch (error) {
      if (codeOf(error) !== DUPLICATE_IN_PROCESS) throw error;
    }
    copy.doubts = doubts + 1;
    throw new Error('the stream calls it a duplicate, but has not stored it');
  }

  async #writeAll(): Promise<void> {
    const { context } = this.streams;
    // After a failure one goes first: a stream that came up in mid-burst would reorder it.
    for (let most = WINDOW.count; this.#waiting.length > 0;) {
      const { period } = context;
      try {
        await this.#writeSome(this.#next(most));
        most = WINDOW.count;
      } catch (error) {
        most = 1;
        if (isNotEnabled(error)) this.streams.ensure().catch(ignore);
        if (context.online) await period.pause();
        else await context.changes.until(() => context.online || context.closed, 1000);
        const isFinal = !context.isUsable || isRefusal(error);
        for (const write of this.#waiting) {
          if (isFinal || performance.now() > write.deadline) refuse(write, error);
        }
      }
      const unsettled = this.#waiting.findIndex(({ copies }) => copies?.size !== 0);
      this.#waiting.splice(0, unsettled < 0 ? Infinity : unsettled);
    }
  }

  #next(most: number): Write[] {
    let length = 0;
    const fits = ({ event }: Write, at: number): boolean =>
      (length += event.text.length) <= WINDOW.length || at === 0;
    return this.#waiting.slice(0, most).filter(fits);
  }

  async #writeSome(writes: Write[]): Promise<void> {
    // Read after the sends, so that a name which was on record by then is never missed.
    this.#route(await this.registry.read());
    const store = async (write: Write): Promise<void> => {
      const copies = (write.copies ??= this.#copiesOf(write.event));
      try {
        await Promise.all([...copies].map((it) => this.publish(it).then(() => copies.delete(it))));
        write.stored.resolve();
      } catch (error) {
        if (!isRefusal(error)) throw error;
        refuse(write, error);
      }
    };
    const stored = withoutStackTraces(() => writes.map(store));
    await this.streams.context.period.during(Promise.all(stored));
  }

  #route(record: NameRecord): void {
    if (record.revision === this.#routed?.revision && record.time === this.#routed.time) return;
    this.#routed = record;
    const tags = new Map<string, string[]>();
    for (const claim of record.claims) {
      tags.set(claim.name, [...(tags.get(claim.name) ?? []), ...claim.tags]);
    }
    this.#routes = [...tags].map(([name, claimed]) => ({
      name,
      subject: this.streams.subjectFor(name),
      token: tokenOf(name),
      matches: matcherOf(claimed),
    }));
  }

  #copiesOf({ id, tag, text, mayRepeat, names }: OutgoingEvent): Set<Copy> {
    const key = mayRepeat ? tokenOf(id) : `${this.#prefix}.${++this.#count}`;
    const routes = this.#routes.filter(
      (route) => route.matches(tag) && (!names || names.includes(route.name)),
    );
    return new Set(routes.map(({ subject, token }) => ({ subject, text, id: `${token}.${key}` })));
  }
}

function refuse(write: Write, error: unknown): void {
  write.copies = new Set();
  write.stored.reject(error);
}

/** The client makes two errors for each request, in case it fails. That is much of its cost. */
function withoutStackTraces<Result>(action: () => Result): Result {
  const limit = Error.stackTraceLimit;
  // Unlike an assignment, this does not throw where `Error` is frozen.
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    return action();
  } finally {
    Reflect.set(Error, 'stackTraceLimit', limit);
  }
}
