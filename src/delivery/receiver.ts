import { quoteTag } from '../event.js';
import { isThenable } from '../promises.js';
import type { Envelope, StoredValue } from './envelope.js';
import { nearMissOf, passes } from './filter.js';
import type { Callback, Handler } from './handler.js';
import { Inbox } from './inbox.js';
import type { Mismatch } from './options.js';
import type { Services } from './services.js';

/** What a receiver needs of its bus. */
export interface ReceiverHost {
  readonly services: Services;
  removeReceiver(receiver: Receiver): void;
  /** Removes a sticky value, unless a newer one has replaced it. */
  removeStored(value: StoredValue): void;
}

/** `'refused'`: it named the tag and takes another kind of payload, so the sender may be wrong. */
export type Verdict = 'accepted' | 'skipped' | 'refused';

/** One subscription: it screens an event, lets it wait if it must, and calls the handler. */
export class Receiver {
  /** The bound object or the callback. A closed receiver lets go of it. */
  target: object | undefined;
  /** The callback, while calling it with the payload is all that an event takes. */
  plainCallback: Callback | undefined;
  isClosed = false;
  openCalls = 0;
  /** Whether it needs only a plain inline call, which lets a send take the shortcut. */
  readonly isPlain: boolean;
  readonly #host: ReceiverHost;
  readonly #binder: { unbind(): void };
  #callsLeft: number;
  #inbox: Inbox | undefined;

  constructor(
    readonly handler: Handler,
    target: object,
    /** Its place in the order of subscribing. Stacked decorators share one, and so one call. */
    readonly order: number,
    host: ReceiverHost,
    binder: { unbind(): void },
  ) {
    const { type, observeOn, subscribeOn, take, backpressure } = handler.options;
    const isCallback = typeof target === 'function';
    this.target = target;
    this.#host = host;
    this.#binder = binder;
    this.#callsLeft = take;
    this.isPlain =
      (isCallback ? !handler.filter : handler.callAll !== undefined) &&
      !handler.takesEvent &&
      (observeOn === 'main' || observeOn === 'immediate') &&
      subscribeOn === 'immediate' &&
      type !== 'sticky-remove' &&
      take === Infinity &&
      backpressure === undefined;
    if (this.isPlain && isCallback) this.plainCallback = target as Callback;
  }

  /** Made on first use, since most receivers never have an event wait. */
  get inbox(): Inbox {
    return (this.#inbox ??= new Inbox(this, this.#host.services));
  }

  /** Whether an accepted event can be handed over now. If not, it goes in the inbox. */
  get isReady(): boolean {
    const { lanes } = this.#host.services;
    return lanes.isInline(this.handler.options.observeOn) && (this.#inbox?.isClear ?? true);
  }

  /** Tests the payload, and deals with a near miss as `mismatch` says. */
  screen(envelope: Envelope): Verdict {
    const { filter, tags, name } = this.handler;
    if (!filter) return 'accepted';
    try {
      if (passes(filter, envelope.data)) return 'accepted';
      const mismatch = this.#mismatch;
      // A pattern, or a base class, is there to pick from what others send.
      if (mismatch === 'skip' || !tags.includes(envelope.tag)) return 'skipped';
      const nearMiss = nearMissOf(filter, envelope.data);
      if (nearMiss === undefined) return 'refused';
      if (mismatch === 'deliver') return 'accepted';
      const advice = `did not get ${quoteTag(envelope.tag)}: ${nearMiss}. Mend the payload or the parameter's type, or set mismatch: 'deliver'.`;
      if (mismatch === 'fail') throw new TypeError(`apollo-rxbus: ${name} ${advice}`);
      this.warn(envelope, 'payload-mismatch', advice);
    } catch (error) {
      this.fail(envelope, error);
    }
    return 'skipped';
  }

  call(envelope: Envelope, isInline: boolean): void {
    const { handler, target } = this;
    if (envelope.stored && handler.options.type === 'sticky-remove') {
      this.#host.removeStored(envelope.stored);
    }
    envelope.isInline = isInline;
    try {
      const event = handler.takesEvent ? envelope.event : undefined;
      const result = handler.call(target as never, envelope.data as never, event as never);
      if (isThenable(result)) this.follow(envelope, result);
    } catch (error) {
      this.fail(envelope, error);
    }
    envelope.isInline = false;
    if (--this.#callsLeft === 0) this.unsubscribe();
  }

  /** The payload is tested again, because somebody may have changed it during the wait. */
  callAfterWait(envelope: Envelope): void {
    const verdict = this.screen(envelope);
    if (verdict === 'accepted') this.call(envelope, false);
    else if (verdict === 'refused' && --envelope.typedTakers <= 0) this.warnOfRefusal(envelope);
  }

  /** Follows a handler's promise: its failure is reported, and back pressure waits for it. */
  follow(envelope: Envelope, promise: PromiseLike<unknown>): void {
    const { backpressure, observeOn } = this.handler.options;
    const { activity } = this.#host.services;
    activity.begin(this);
    envelope.completion?.hold();
    if (backpressure) this.inbox.pause();
    const finish = (): void => {
      activity.end(this);
      envelope.completion?.release();
      if (backpressure) this.inbox.resume(observeOn);
    };
    Promise.resolve(promise).then(finish, (error) => {
      this.fail(envelope, error);
      finish();
    });
  }

  fail(envelope: Envelope, error: unknown): void {
    const { name, options } = this.handler;
    this.#host.services.reporter.fail(envelope, name, error, options.isolated);
  }

  /** Warns once for each code and method or function. `advice` follows the receiver's name. */
  warn({ tag }: Envelope, code: string, advice: string): void {
    const { name, declaration = { owner: this.target!, member: '' } } = this.handler;
    const { reporter } = this.#host.services;
    if (!reporter.isFirstTime(declaration.owner, code + declaration.member)) return;
    reporter.warn({ code, message: `apollo-rxbus: ${name} ${advice}`, tag, receiver: name });
  }

  warnOfRefusal(envelope: Envelope): void {
    const advice = `refused ${quoteTag(envelope.tag)}, and no receiver takes that type of payload. Mend the payload or the parameter's type, or set mismatch: 'skip'.`;
    this.warn(envelope, 'payload-refused', advice);
  }

  unsubscribe(): void {
    if (this.isClosed) return;
    // A callback is all that its binder has; a bound object stays bound after a `take`.
    const endsBinder = typeof this.target === 'function';
    this.isClosed = true;
    this.target = this.plainCallback = undefined;
    this.#host.removeReceiver(this);
    this.#inbox?.clear();
    if (endsBinder) this.#binder.unbind();
  }

  get #mismatch(): Mismatch {
    return this.handler.options.mismatch ?? this.#host.services.settings.mismatch;
  }
}
