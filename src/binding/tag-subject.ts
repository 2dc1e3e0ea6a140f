import { Subject, type Observable, type Observer, type Subscription } from 'rxjs';
import { Envelope } from '../delivery/envelope.js';
import { observe } from './streams.js';
import type { Subscriptions } from './subscriptions.js';

/** One tag of a bus as an RxJS `Subject`. It holds nothing itself, so a tag may have many. */
export class TagSubject<T> extends Subject<T> {
  readonly #subscriptions: Subscriptions;
  readonly #tag: string;
  readonly #isSticky: boolean;
  readonly #payloads: Observable<T>;

  constructor(subscriptions: Subscriptions, tag: string, isSticky: boolean) {
    super();
    this.#subscriptions = subscriptions;
    this.#tag = tag;
    this.#isSticky = isSticky;
    this.#payloads = observe(subscriptions, tag, isSticky ? 'sticky' : 'normal');
  }

  override next(data: T): void {
    this.#subscriptions.subject.send(this.#tag, data, this.#isSticky);
  }

  override error(error: unknown): void {
    this.#subscriptions.reporter.fail(new Envelope(this.#tag), 'subject', error);
  }

  /** A tag outlives any one source that is piped into it. */
  override complete(): void {}

  override subscribe(...observer: unknown[]): Subscription {
    return this.#payloads.subscribe(...(observer as [Partial<Observer<T>>]));
  }

  override get observed(): boolean {
    return !this.#subscriptions.subject.routes.find(this.#tag).isEmpty;
  }

  /** Keeps Vue from proxying it; a proxy could not reach its #private fields. */
  get [Symbol.toStringTag](): string {
    return 'Subject';
  }
}
