import type { Tag } from '../event.js';
import type { Activity } from './activity.js';
import type { Envelope } from './envelope.js';
import type { Handler } from './handler.js';
import type { Lanes } from './lanes.js';
import type { Limit } from './limits.js';
import type { Action, Link, Queue } from './queue.js';
import { fail, warn } from './report.js';

/** What receivers need of their bus. */
export interface ReceiverHost extends Lanes, Activity {
  /** How many events wait for a scheduled or busy receiver. */
  pendingEvents: number;
  readonly pendingLimit: Limit;
  /** The codes of the warnings given so far, by method or function. */
  readonly warned: WeakMap<object, Set<string>>;
  readonly stickyValues: ReadonlyMap<Tag, Envelope>;
  removeSticky(tag: Tag): void;
}

/** An accepted event that cannot be handed over yet. */
export interface WaitingCall {
  readonly envelope: Envelope;
  /** Its next step, in the queue that it waits in. */
  readonly job: Link<Action>;
  /** Its place among the inbox's `calls`. */
  entry: Link<WaitingCall> | undefined;
  /** Its place among what `drain` waits for. */
  readonly open: Link<string>;
  /** Whether it is past the wait for `subscribeOn`, and so subject to back pressure. */
  isStarted: boolean;
}

/** The events that wait for one receiver. */
export interface Inbox {
  /** All of them, wherever they wait. */
  readonly calls: Queue<WaitingCall>;
  /** How many are started. */
  started: number;
  /** How many a sender awaits. */
  awaited: number;
  /** Until the `subscribeOn` thread comes round, the queue that they wait in. */
  held?: Queue<Action> | undefined;
  /** Those whose thread has come, behind the call that is running. */
  readonly backlog: Queue<Action>;
  /** Whether calls must wait: for a handler's promise, or for an iterator's next pull. */
  isPaused: boolean;
  /** The newest live one, which `'latest'` may replace. */
  newest?: WaitingCall | undefined;
  stallTimer?: ReturnType<typeof setTimeout> | undefined;
}

/** One subscription. */
export interface Receiver {
  readonly bus: ReceiverHost;
  readonly handler: Handler;
  /** The bound object or the callback. A closed receiver lets go of it. */
  target: object | undefined;
  isClosed: boolean;
  /** The bus's `order` when it closed. */
  closedAt: number;
  /** Its place in the order of subscribing. Stacked decorators share one, and so one call. */
  readonly order: number;
  /** How many calls it has had on the general path. Only `take` reads it. */
  calls: number;
  /** Made on first use, since most receivers never have an event wait. */
  inbox: Inbox | undefined;
  /** Set if the binder ends with this receiver. A bound object stays bound after a `take`. */
  readonly ownBinder: { unbind(): void } | undefined;
  unsubscribe(): void;
}

export function failReceiver({ bus, handler }: Receiver, envelope: Envelope, error: unknown): void {
  fail(bus, envelope, handler.name, error, handler.options.isolated);
}

/** Warns once for each code and method or function. */
export function warnOnce(receiver: Receiver, tag: Tag, code: string, message: string): void {
  const { bus, handler } = receiver;
  const subject = handler.declaration ?? receiver.target ?? handler;
  const codes = bus.warned.get(subject) ?? new Set();
  // One function or `ofType` may serve receivers that have nothing else in common.
  const key = receiver.ownBinder ? code + handler.tags.join() : code;
  if (codes.has(key)) return;
  bus.warned.set(subject, codes.add(key));
  warn(bus, { code, message, tag, receiver: handler.name });
}
