import type { BusEvent } from '../event.js';
import { check, checkFunction, checkObject } from '../support/arguments.js';

/** Who is about to be called. */
export interface ReceiverInfo {
  /** `Class.method`, or the name of the function given to `on`. */
  readonly name: string;
  /** The bound object. A function has none. */
  readonly target: object | undefined;
  readonly method: string | undefined;
}

/** What `bus.use` takes. `next()` goes on, and returns what the send or the handler returns. */
export interface Middleware {
  /** Runs once for each event or request, in the sender's call. Throwing refuses the event. */
  send?: ((event: BusEvent, next: () => unknown) => unknown) | undefined;
  /** Runs around each call of a handler or responder. Throwing is that receiver's failure. */
  receive?: ((event: BusEvent, receiver: ReceiverInfo, next: () => unknown) => unknown) | undefined;
}

/** A bus's middleware, outermost first. The lists are replaced, never changed under a call. */
export class Hooks {
  #all: readonly { readonly middleware: Middleware }[] = [];
  senders: readonly Middleware[] = [];
  receivers: readonly Middleware[] = [];
  /** Those that are an `Observer`. */
  observers: readonly Middleware[] = [];

  /** Each hears, in the sender's context, of a send that an async hook has and nobody awaits. */
  readonly onDelay = new Set<(sent: Promise<unknown>) => void>();

  /** Returns the way to remove it. */
  add(middleware: Middleware): () => void {
    checkObject(middleware, 'middleware');
    const { send, receive } = middleware;
    check(send ?? receive ?? Object.keys(middleware).length === 0, 'hooks', 'send or receive');
    if (send !== undefined) checkFunction(send, 'send');
    if (receive !== undefined) checkFunction(receive, 'receive');
    // An entry of its own, as one object may be added twice.
    const entry = { middleware };
    this.#set([...this.#all, entry]);
    return () => this.#set(this.#all.filter((each) => each !== entry));
  }

  #set(entries: readonly { readonly middleware: Middleware }[]): void {
    const all = (this.#all = entries).map(({ middleware }) => middleware);
    this.observers = all.filter((middleware) => 'screened' in middleware);
    this.senders = all.filter(({ send }) => send);
    this.receivers = all.filter(({ receive }) => receive);
  }
}

/**
 * Runs `action` inside the `receive` hooks of `middleware`, or with no `receiver`, the `send` hooks.
 * If a hook returns nothing, what its `next` returned stands, so that no promise goes unheard.
 */
export function runHooks(
  middleware: readonly Middleware[],
  event: BusEvent,
  receiver: ReceiverInfo | undefined,
  action: () => unknown,
  at = 0,
): unknown {
  let inner: unknown;
  const next = (): unknown =>
    (inner =
      at + 1 < middleware.length
        ? runHooks(middleware, event, receiver, action, at + 1)
        : action());
  const hooks = middleware[at]!;
  const result = receiver ? hooks.receive!(event, receiver, next) : hooks.send!(event, next);
  return result === undefined ? inner : result;
}
