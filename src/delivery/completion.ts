import { quoteTag, type Tag } from '../event.js';
import { Deferred } from '../promises.js';

/** Which failures reject the sender's promise. `'serial'` is `'first'`, and stops the event too. */
export type Rejection = 'all' | 'first' | 'serial';

/** The promise of a sender that awaits its event. It settles when the last hold ends. */
export class Completion extends Deferred<unknown> {
  /** The delivery itself is one hold. Each waiting call and each handler's promise is another. */
  holds = 1;
  /** How a serial delivery goes on, once the receiver that it waits for has finished. */
  proceed: (() => void) | undefined;
  readonly errors: unknown[] = [];

  constructor(
    readonly rejection: Rejection,
    readonly tag: Tag,
  ) {
    super();
  }

  /** Returns whether the sender will hear of the failure. */
  takeFailure(error: unknown): boolean {
    if (this.rejection !== 'all' && this.errors.length > 0) return false;
    this.errors.push(error);
    return true;
  }

  hold(): void {
    this.holds++;
  }

  release(): void {
    this.holds--;
    const { holds, proceed, errors } = this;
    if (holds === 1 && proceed) {
      this.proceed = undefined;
      proceed();
    } else if (holds === 0) {
      if (errors.length === 0) this.resolve(undefined);
      else if (this.rejection !== 'all') this.reject(errors[0]);
      else this.reject(new AggregateError(errors, `apollo-rxbus: ${quoteTag(this.tag)} failed`));
    }
  }
}
