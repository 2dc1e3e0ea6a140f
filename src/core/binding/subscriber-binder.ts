import type { Expectation } from '../delivery/filter.js';
import type { DeliveryOptions, ReceiveOptions } from '../delivery/options.js';
import type { BusEvent } from '../event.js';
import type { SubscriptionBinder } from './subscription-handle.js';

// The shapes here are the contract with generated code. Binders that earlier releases wrote
// must keep working, so a change may only add optional members, or come as a new `format`.

/** What the generator writes, and `Apollo.init` takes. */
export interface SubscriberBinder {
  readonly format: 1;
  /** Called at the first `bind`, not at `init`, so the generated file may be in an import cycle. */
  describe(add: AddSubscriber): void;
}

/** Tells the bus of the handlers that one class declares itself, in source order. */
export type AddSubscriber = <T extends object>(
  type: { readonly prototype: T },
  bindings: readonly Binding<T>[],
  extensions?: readonly Extension<T>[],
) => void;

/** Inline output gives each class a static method of this name, which returns its bindings. */
export const INLINE_BINDINGS = 'apollo-rxbus:1';

/** The same for its extensions, if it has any. */
export const INLINE_EXTENSIONS = 'apollo-rxbus:extensions';

/**
 * A class that loads lazily is left out of the central binder. A generated module that loads with
 * it gives it a static property of this name: `{ bindings, extensions }`.
 */
export const ATTACHED = 'apollo-rxbus:attached';

/** One decorator on one method. */
export interface Binding<T> {
  /** The method's name; with its `#` if it has one. */
  readonly method: string;
  /** Default `'receive'`. */
  readonly kind?: 'receive' | 'respond';
  /** The decorator's arguments. For `@Receive()`, `tag` is the parameter's class. */
  readonly options: ReceiveOptions;
  /** Set when another library's decorator may have replaced the method. */
  readonly wrapped?: boolean;
  /** The payload filter; left out, it accepts all. */
  readonly accepts?: (data: unknown) => boolean;
  /** The classes and shapes that the filter takes, from which a near miss is told. */
  readonly expects?: readonly Expectation[];
  /** Calls the method. Declares `event` only if the method takes it. */
  readonly call: (target: T, data: never, event: BusEvent<never>) => unknown;
  /** In older binders `call` tests the payload again, and this, if it is there, does not. */
  readonly callUntested?: (target: T, data: never, event: BusEvent<never>) => unknown;
  /** A loop of older binders, which is not used. */
  readonly callAll?: (batch: Batch<T>, data: never) => void;
  /** Another such loop. */
  readonly callEach?: (batch: Batch<T>, data: never) => void;
}

/** Lets the loops of older binders compile. */
interface Batch<T> {
  next(): T | undefined;
  returned(result: unknown, data: unknown): void;
}

/** What a processor adds to a class's binder. It takes part in `bind`, and ends with `unbind`. */
export interface Extension<T> {
  /** The processor's name. */
  readonly name: string;
  /** One for each mark that its decorators leave at run time, so that a stale binder shows. */
  readonly members: readonly string[];
  /** Runs before any sticky replay. If it throws, the binder is unbound. */
  bind(target: T, context: ExtensionContext): void;
}

export interface ExtensionContext {
  /** Takes the extension's teardowns. */
  readonly binder: SubscriptionBinder;
  /** The `root` option of `bind`. */
  readonly root: object | undefined;
  /**
   * Makes a receiver for events that are not the bus's, such as the DOM's, and returns the way to
   * hand it one. It has back pressure, reports failures under `name`, and ends with the binder.
   */
  receiver<Data>(
    name: string,
    call: (data: Data) => unknown,
    options?: Pick<DeliveryOptions, 'observeOn' | 'take' | 'backpressure'>,
  ): (tag: string, data: Data) => void;
}
