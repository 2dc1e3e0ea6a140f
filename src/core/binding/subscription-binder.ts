import { checkFunction } from '../support/arguments.js';
import { createEnvelope } from '../delivery/envelope.js';
import { createLink, leaveQueue, push, type Link, type Queue } from '../delivery/queue.js';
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

export interface Binders extends Reporting {
  /**
   * The binders of bound objects, and those that `respond` returned. `binders` keeps them alive:
   * this is weak only because a `Map` slows down when one key comes and goes.
   */
  readonly bound: WeakMap<object, Binder>;
  /** The same binders, oldest first. */
  readonly binders: Queue<Binder>;
}

// Where the platform has no such symbol, compilers that lower `using` look for this one.
const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

export class Binder implements SubscriptionBinder {
  closed = false;
  readonly #bus: Binders;
  #target: object | undefined;
  readonly #link: Link<Binder> | undefined;
  // Most binders have one teardown, and so need no array.
  #first: Teardown | undefined;
  #others: Teardown[] | undefined;

  constructor(bus: Binders, target?: object) {
    this.#bus = bus;
    if (!target) return;
    this.#target = target;
    this.#link = push(bus.binders, createLink<Binder>(this));
    bus.bound.set(target, this);
  }

  unbind(): void {
    if (this.closed) return;
    const first = this.#first;
    const others = this.#others;
    if (this.#target) {
      this.#bus.bound.delete(this.#target);
      leaveQueue(this.#link!);
    }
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

  // Vue leaves an object with a tag of its own unproxied; a proxy could not reach #private fields.
  get [Symbol.toStringTag](): string {
    return 'SubscriptionBinder';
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
