import type { Tag } from '../event.js';
import type { Activity } from './activity.js';
import type { Envelope } from './envelope.js';
import type { Handler } from './handler.js';
import type { Lanes } from './lanes.js';
import type { Limit } from './limits.js';
import { createQueue, type Job, type Link, type Queue } from './queue.js';
import { fail, isFirstWarning, warn, type Reporting } from './report.js';

/** What receivers need of their bus. */
export interface ReceiverHost extends Reporting {
  readonly activity: Activity;
  readonly lanes: Lanes;
  /** How many events wait for a scheduled or busy receiver, and the limit on that. */
  readonly pending: { count: number; readonly limit: Limit };
  readonly sticky: { removeIfStored(envelope: Envelope): void };
  /** For each open store of durable handlers, whether it keeps a tag. */
  readonly stores: Set<(tag: Tag) => boolean>;
}

/** An accepted event that cannot be handed over yet. Its `value` is its next step. */
export interface WaitingCall extends Link<Job> {
  readonly receiver: Receiver;
  readonly envelope: Envelope;
  /** Its place among the inbox's `calls`. */
  entry: Link<WaitingCall> | undefined;
  /** Whether it is past the wait for `subscribeOn`, and so subject to back pressure. */
  isStarted: boolean;
  /** Whether its sender waits for it. */
  isAwaited: boolean;
  /** On workerd, its tie to the request that sent it. */
  request?: RequestTie;
}

export interface RequestTie {
  wake(): void;
  leave(): void;
}

/** The events that wait for one receiver. */
export interface Inbox {
  /** All of them, wherever they wait. */
  readonly calls: Queue<WaitingCall>;
  /** While there are any, its place among what `drain` waits for. */
  work?: Link<string> | undefined;
  /** How many are started. */
  started: number;
  /** How many a sender awaits. */
  awaited: number;
  /** Until the `subscribeOn` thread comes round, the queue that they wait in. */
  untilStart?: Queue<Job> | undefined;
  /** Those whose thread has come, behind the call that is running. */
  readonly backlog: Queue<Job>;
  /** How many things calls must wait for: a handler's promise, and an iterator's next pull. */
  pauseCount: number;
  /** The newest live one, which `'latest'` may replace. */
  newest?: WaitingCall | undefined;
  /** Ends each Observable that the handler has returned and that is still running. */
  streams?: Set<() => void>;
  /** Whether a stall ends its senders' wait, since one of them may be the loop that it stalls. */
  freesSenders?: boolean;
  /** Set while a sender awaits a call that is paused. */
  stall?: { readonly timers: ReturnType<typeof setTimeout>[]; request?: unknown } | undefined;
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

export function inboxOf(receiver: Receiver): Inbox {
  return (receiver.inbox ??= {
    calls: createQueue(),
    started: 0,
    awaited: 0,
    backlog: createQueue(),
    pauseCount: 0,
  });
}

export function isFiltered({ bus, handler }: Receiver): boolean {
  return handler.options.filter ?? bus.settings.filter;
}

export function failReceiver({ bus, handler }: Receiver, envelope: Envelope, error: unknown): void {
  const { detached, durable, isolated = bus.settings.isolated } = handler.options;
  // A store must hear of a failure, to try again.
  const isFromStore = durable !== undefined && envelope.details?.attempt !== undefined;
  fail(bus, envelope, handler.name, error, (detached || isolated) && !isFromStore);
}

/** Whether a method or function is yet to be warned with this code. From now on it is not. */
export function isFirstWarningTo(receiver: Receiver, code: string): boolean {
  const { bus, handler } = receiver;
  // One function or `ofType` may serve receivers that have nothing else in common.
  const key = receiver.ownBinder ? code + handler.tags.join() : code;
  return isFirstWarning(bus, handler.declaration ?? receiver.target ?? handler, key);
}

export function warnOnce(receiver: Receiver, tag: Tag, code: string, message: string): void {
  if (!isFirstWarningTo(receiver, code)) return;
  warn(receiver.bus, { code, message, tag, receiver: receiver.handler.name });
}
