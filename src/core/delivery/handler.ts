import { checkSignal } from '../support/abort.js';
import { checkFunction, checkOptions } from '../support/arguments.js';
import type { BusEvent, Tag } from '../event.js';
import type { Discriminant, Filter } from './filter.js';
import type { ReceiverInfo } from './hooks.js';
import {
  DELIVERY_RULES,
  readTags,
  withDefaults,
  type OnOptions,
  type ReceiverSettings,
  type Tags,
} from './options.js';

export type Callback = (data: unknown, event?: BusEvent) => unknown;

/** How a handler is called. Every instance of a class shares one. */
export interface Handler extends Filter {
  readonly name: string;
  /** A function has none. */
  readonly method: string | undefined;
  /** A link passes events on to another node. */
  readonly kind: 'receive' | 'respond' | 'link';
  readonly tags: readonly Tag[];
  readonly options: ReceiverSettings;
  /** Whether its taking an event shows that the payload was right. */
  readonly isTyped: boolean;
  readonly discriminant: Discriminant | undefined;
  /** Whether the handler can look at the event, so that one must be made. */
  readonly takesEvent: boolean;
  /** Whether an accepted event never has to wait for it, and a call needs no counting. */
  readonly isDirect: boolean;
  readonly call: (target: never, data: never, event: BusEvent<never>) => unknown;
  /** Takes the place of `call` where the filter is off. */
  readonly callUnfiltered: Handler['call'];
  /** What it was made from, so that all its receivers share one warning. A callback needs none. */
  readonly declaration: object | undefined;
}

const ON_RULES = { ...DELIVERY_RULES, signal: checkSignal };
const DEFAULT_OPTIONS = withDefaults({});

const callWithData = (callback: Callback, data: unknown): unknown => callback(data);
const callWithEvent = (callback: Callback, data: unknown, event: BusEvent): unknown =>
  callback(data, event);

/** A `**` logger takes every event, so that it took one says nothing of the payload. */
export function isTyped({ accepts }: Filter, tags: readonly Tag[]): boolean {
  return accepts !== undefined && !tags.includes('**');
}

/** `'main'` counts as inline. A bus with a scheduler for it makes no direct calls. */
export function isDirect(options: ReceiverSettings): boolean {
  const { type, observeOn, subscribeOn, take, backpressure, durable } = options;
  return (
    (observeOn === 'main' || observeOn === 'immediate') &&
    subscribeOn === 'immediate' &&
    type !== 'sticky-remove' &&
    take === Infinity &&
    backpressure === undefined &&
    durable === undefined
  );
}

export function receiverInfoOf({ name, method }: Handler, target: object): ReceiverInfo {
  return { name, target: method === undefined ? undefined : target, method };
}

/**
 * The last description made for one string tag and no options. The rows of a list subscribe alike,
 * one after another, and so can share it. It holds no callback, so all buses may.
 */
let lastHandler: Handler | undefined;

/** Describes a function given to `on`. The function is then its receiver's target. */
export function callbackHandler(tags: Tags, callback: Callback, options?: OnOptions): Handler {
  checkFunction(callback, 'handler');
  const name = callback.name || 'handler';
  // A length of 0 proves nothing by itself: wrappers take `...args`.
  const takesEvent = callback.length !== 1 && !/^\(\) ?=>/.test(String(callback));
  if (options !== undefined || typeof tags !== 'string') {
    return describe(name, tags, takesEvent, options);
  }
  const last = lastHandler;
  const isAlike = last?.tags[0] === tags && last.name === name && last.takesEvent === takesEvent;
  return isAlike ? last : (lastHandler = describe(name, tags, takesEvent));
}

function describe(name: string, tags: Tags, takesEvent: boolean, options?: OnOptions): Handler {
  if (options !== undefined) checkOptions(options, ON_RULES);
  const settings = options === undefined ? DEFAULT_OPTIONS : withDefaults(options);
  const call = takesEvent ? callWithEvent : callWithData;
  return {
    name,
    method: undefined,
    kind: 'receive',
    tags: readTags(tags),
    options: settings,
    accepts: undefined,
    expects: undefined,
    isTyped: false,
    discriminant: undefined,
    takesEvent,
    isDirect: options === undefined || isDirect(settings),
    call,
    callUnfiltered: call,
    declaration: undefined,
  };
}
