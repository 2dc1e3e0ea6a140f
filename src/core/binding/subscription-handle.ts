import { checkFunction } from '../support/arguments.js';
import { createEnvelope } from '../delivery/envelope.js';
import {
  createLink,
  createQueue,
  leaveQueue,
  push,
  valuesOf,
  type Link,
} from '../delivery/queue.js';
import { fail, type Reporting } from '../delivery/report.js';

declare global {
  // Lets users whose `lib` lacks disposables compile against these types.
  interface SymbolConstructor {
    readonly dispose: unique symbol;
  }
}

type Teardown = (() => unknown) | { unsubscribe(): void };

/** The handle on what one `bind`, `on` or `respond` subscribed. */
export interface SubscriptionBinder {
  readonly closed: boolean;
  /** Ends the subscriptions. No call follows, not even a scheduled one. Harmless twice. */
  unbind(): void;
  /** Runs `teardown` on unbinding, or now if that is past. */
  add(teardown: Teardown): void;
  /** `unbind` under the name that RxJS looks for. */
  unsubscribe(): void;
  [Symbol.dispose](): void;
}

/** The handles of bound objects, and those that `respond` returned. */
export class BoundObjects {
  /** Oldest first. This keeps them alive. */
  readonly #handles = createQueue<SubscriptionHandle>();
  /** Weak only because a `Map` slows down when one key comes and goes. */
  readonly #links = new WeakMap<object, Link<SubscriptionHandle>>();

  get(target: object): SubscriptionHandle | undefined {
    return this.#links.get(rawOf(target))?.value;
  }

  add(target: object, handle: SubscriptionHandle): Link<SubscriptionHandle> {
    const link = push(this.#handles, createLink(handle));
    this.#links.set(rawOf(target), link);
    return link;
  }

  remove(target: object, link: Link<SubscriptionHandle>): void {
    this.#links.delete(rawOf(target));
    leaveQueue(link);
  }

  unbindAll(): void {
    for (const handle of valuesOf(this.#handles)) handle.unbind();
  }
}

/** An object and Vue's proxies of it are one subscriber. */
export function rawOf(target: object): object {
  const raw = (target as { __v_raw?: unknown }).__v_raw;
  return typeof raw === 'object' && raw !== null && raw !== target ? rawOf(raw) : target;
}

interface Binders extends Reporting {
  readonly bound: BoundObjects;
}

// Where the platform has no such symbol, compilers that lower `using` look for this one.
const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

export class SubscriptionHandle implements SubscriptionBinder {
  closed = false;
  readonly #bus: Binders;
  #target: object | undefined;
  readonly #link: Link<SubscriptionHandle> | undefined;
  // Most binders have one teardown, and so need no array.
  #first: Teardown | undefined;
  #others: Teardown[] | undefined;

  constructor(bus: Binders, target?: object) {
    this.#bus = bus;
    if (!target) return;
    this.#target = target;
    this.#link = bus.bound.add(target, this);
  }

  unbind(): void {
    if (this.closed) return;
    const first = this.#first;
    const others = this.#others;
    if (this.#target) this.#bus.bound.remove(this.#target, this.#link!);
    this.#target = this.#first = this.#others = undefined;
    this.closed = true;
    if (first) tearDown(this.#bus, first);
    if (others) for (const teardown of others) tearDown(this.#bus, teardown);
  }

  add(teardown: Teardown): void {
    checkFunction((teardown as { unsubscribe?: unknown })?.unsubscribe ?? teardown, 'teardown');
    if (this.closed) tearDown(this.#bus, teardown);
    else if (!this.#first) this.#first = teardown;
    else (this.#others ??= []).push(teardown);
  }

  unsubscribe(): void {
    this.unbind();
  }

  [DISPOSE](): void {
    this.unbind();
  }

  /** Keeps Vue from making a proxy, which could not reach the #private fields. */
  get __v_skip(): boolean {
    return true;
  }
}

function tearDown(bus: Reporting, teardown: Teardown): void {
  try {
    if (typeof teardown === 'function') teardown();
    else teardown.unsubscribe();
  } catch (error) {
    fail(bus, createEnvelope(''), 'teardown', error);
  }
}
