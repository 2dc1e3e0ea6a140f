import {
  check,
  checkBoolean,
  checkCount,
  checkOptions,
  checkTagOrClass,
  oneOf,
  type Rules,
} from '../support/arguments.js';
import type { EventClass, Tag } from '../event.js';

export const RECEIVE_TYPES = {
  NORMAL: 'normal',
  STICKY: 'sticky',
  STICKY_REMOVE: 'sticky-remove',
} as const;

export const THREADS = {
  MAIN: 'main',
  IMMEDIATE: 'immediate',
  TRAMPOLINE: 'trampoline',
  COMPUTATION: 'computation',
  IO: 'io',
  NEW: 'new',
  FRAME: 'frame',
} as const;

export type ReceiveType = (typeof RECEIVE_TYPES)[keyof typeof RECEIVE_TYPES];

/** When a handler runs. It always runs on the sender's JavaScript thread. */
export type Thread = (typeof THREADS)[keyof typeof THREADS];

/** What happens to a payload that only lacks a key, or is a plain object in place of a class. */
export type Mismatch = 'warn' | 'deliver' | 'fail' | 'skip';

export type Tags = Tag | readonly Tag[];

export interface DeliveryOptions {
  /** Whether stored values are replayed on subscribing, and removed. Default `'normal'`. */
  type?: ReceiveType | undefined;
  /** When the handler runs. Default `'main'`. */
  observeOn?: Thread | undefined;
  /** When delivery starts; events sent meanwhile wait in order. Default: at once. */
  subscribeOn?: Thread | undefined;
  /** Higher goes first. Default 0. */
  priority?: number | undefined;
  /** Unsubscribes after this many calls. */
  take?: number | undefined;
  /** One call at a time, waiting for the handler's promise; says what to keep meanwhile. */
  backpressure?: 'buffer' | 'drop' | 'latest' | undefined;
  /** Its failures go to `onError`, even when the sender awaits the event. Default: the bus's. */
  isolated?: boolean | undefined;
  /** An awaiting sender does not wait for it. It is isolated, and `drain` waits for it. */
  detached?: boolean | undefined;
  /** The name under which a store keeps its events. It is called only from that store. */
  durable?: string | undefined;
}

export interface ReceiveOptions extends DeliveryOptions {
  /** Left out, the class of the handler's parameter is the tag. */
  tag?: string | EventClass | readonly (string | EventClass)[] | undefined;
  /** What to do with a near miss. Default: the bus's option. */
  mismatch?: Mismatch | undefined;
  /** With `false`, the parameter's type refuses nothing. Default: the bus's option. */
  filter?: boolean | undefined;
}

export interface OnOptions extends DeliveryOptions {
  /** Unsubscribes when it aborts. */
  signal?: AbortSignal | undefined;
}

/** Checked options with their defaults filled in. */
export interface ReceiverSettings extends Omit<ReceiveOptions, 'tag'>, OnOptions {
  readonly type: ReceiveType;
  readonly observeOn: Thread;
  readonly subscribeOn: Thread;
  readonly priority: number;
  readonly take: number;
}

export function withDefaults({
  type = 'normal',
  observeOn = 'main',
  subscribeOn = 'immediate',
  priority = 0,
  take = Infinity,
  backpressure,
  isolated,
  detached = false,
  durable,
  mismatch,
  filter,
  signal,
}: ReceiveOptions & OnOptions): ReceiverSettings {
  if (durable !== undefined) {
    // A store decides when its handlers run, and never drops an event.
    const refuse = (isFine: boolean, name: string): void =>
      check(isFine, name, 'left out for a durable handler');
    refuse(type === 'normal', 'type');
    refuse(observeOn === 'main' || observeOn === 'immediate', 'observeOn');
    refuse(subscribeOn === 'immediate', 'subscribeOn');
    refuse(take === Infinity, 'take');
    refuse(backpressure === undefined || backpressure === 'buffer', `'${backpressure}'`);
    refuse(!detached, 'detached');
  }
  return {
    type,
    observeOn,
    subscribeOn,
    priority,
    take,
    backpressure,
    isolated,
    detached,
    durable,
    mismatch,
    filter,
    signal,
  };
}

export const checkThread = oneOf(THREADS);
export const checkMismatch = oneOf(['warn', 'deliver', 'fail', 'skip']);

export const DELIVERY_RULES: Rules<DeliveryOptions> = {
  type: oneOf(RECEIVE_TYPES),
  observeOn: checkThread,
  subscribeOn: checkThread,
  priority: (value, name) => check(typeof value === 'number' && !isNaN(value), name, 'a number'),
  take: checkCount,
  backpressure: oneOf(['buffer', 'drop', 'latest']),
  isolated: checkBoolean,
  detached: checkBoolean,
  durable: (value, name) => check(typeof value === 'string' && value, name, 'a non-empty string'),
};

/** Checks one tag or several, and lists each once. */
export function readTags(tags: Tags): readonly Tag[] {
  if (!Array.isArray(tags)) {
    checkTagOrClass(tags);
    return [tags as Tag];
  }
  check(tags.length > 0, 'tags', 'non-empty');
  for (const tag of tags) checkTagOrClass(tag);
  return [...new Set(tags as Tag[])];
}

export function readReceiveOptions(options: ReceiveOptions): ReceiverSettings {
  checkOptions(options, {
    ...DELIVERY_RULES,
    tag: readTags,
    mismatch: checkMismatch,
    filter: checkBoolean,
  });
  return withDefaults(options);
}
