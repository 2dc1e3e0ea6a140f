import { check, checkTag } from '../support/arguments.js';
import {
  readReceiveOptions,
  RECEIVE_TYPES,
  THREADS,
  type ReceiveOptions,
  type ReceiveType,
  type Tags,
  type Thread,
} from '../delivery/options.js';
import type { EventTag, RequestTag } from '../event-types.js';
import type { EventClass } from '../event.js';
import { addMark, type Mark } from './marks.js';

/** Fits both standard decorators and `experimentalDecorators`. */
interface HandlerDecorator {
  (method: (...args: never) => unknown, context: { readonly kind: 'method' }): void;
  (prototype: object, name: string | symbol, descriptor: PropertyDescriptor): void;
}

type TagsToReceive = EventTag | EventClass | readonly (EventTag | EventClass)[];

interface ReceiveDecorator {
  /** With no tag, the class of the method's parameter is the tag. */
  (tag?: TagsToReceive, type?: ReceiveType, observeOn?: Thread): HandlerDecorator;
  (tag: TagsToReceive, options: Omit<ReceiveOptions, 'tag'>): HandlerDecorator;
  (options: ReceiveOptions): HandlerDecorator;
  readonly Type: typeof RECEIVE_TYPES;
  readonly Thread: typeof THREADS;
}

/**
 * Marks a method as a receiver of events. `bus.bind(this)` subscribes it.
 *
 * @example
 * ```@Receive('basket.add', { observeOn: 'io' }) add(item: Item): void {}```
 */
export const Receive: ReceiveDecorator = /* @__PURE__ */ Object.assign(
  (first?: Tags | ReceiveOptions, second?: ReceiveType | ReceiveOptions, observeOn?: Thread) => {
    const tag = first as Tags | undefined;
    const options = isOptions(first)
      ? first
      : second && isOptions(second)
        ? { ...second, tag }
        : { tag, type: second, observeOn };
    readReceiveOptions(options);
    // As given: the bus may be of an older copy, which knows fewer options.
    return markWith('receive', { ...options });
  },
  { Type: RECEIVE_TYPES, Thread: THREADS },
);

/**
 * Marks a method as the one that answers `bus.request(tag)`. `bus.bind(this)` enlists it.
 *
 * @example
 * ```@Respond('price.get') price(sku: string): number { return 100; }```
 */
export function Respond(tag: RequestTag): HandlerDecorator {
  checkTag(tag);
  return markWith('respond', { tag });
}

function isOptions(argument: unknown): argument is ReceiveOptions {
  return typeof argument === 'object' && !Array.isArray(argument);
}

const OTHER_FORM = `standard or legacy, not the 2018 form (Next.js's default): set "experimentalDecorators": true in tsconfig.json`;

function markWith(kind: Mark['kind'], options: ReceiveOptions): HandlerDecorator {
  return (holder: object, key: string | symbol | object, descriptor?: PropertyDescriptor) => {
    // The 2018 proposal passes one object, which describes the member.
    check(key !== undefined || typeof holder !== 'object', 'decorators', OTHER_FORM);
    const context = typeof key === 'object' ? (key as ClassMethodDecoratorContext) : undefined;
    const mark = { method: String(context ? context.name : (key as string)), kind, options };
    const isInstanceMethod = context
      ? context.kind === 'method' && !context.static
      : typeof holder === 'object' && !!descriptor;
    check(isInstanceMethod, mark.method, 'an instance method');
    addMark(holder, mark);
    // A standard decorator sees only the function, which may be #private or get wrapped.
    // The first instance shows which prototype it belongs to.
    context?.addInitializer(function () {
      addMark(Object.getPrototypeOf(this) as object, mark);
    });
  };
}
