import { Apollo } from '../../core/index.js';
import { PORT, quoteTag, type CarriedEvent, type Tag } from '../../core/internal.js';

/** How long a caller waits for binding before we suspect that binding waits for the caller. */
const PATIENCE = 5000;

/** A bus that keeps back what constructors and factories send, until their receivers are bound. */
export class HeldBus extends Apollo {
  readonly #endHold = this[PORT].hold();
  readonly #watch = this.use({
    send: (event, next) => {
      const { tag, awaited, isRequest } = event as CarriedEvent;
      this.#letDrainEnd ??= this[PORT].openCall('ApolloModule');
      if (awaited || isRequest) this.#timer ??= setTimeout(() => this.#warnOfWait(tag), PATIENCE);
      return next();
    },
  });
  #letDrainEnd: (() => void) | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** Call it once. */
  release(): void {
    this.#watch.unbind();
    clearTimeout(this.#timer);
    this.#endHold();
    this.#letDrainEnd?.();
  }

  #warnOfWait(tag: Tag): void {
    const message = `apollo-rxbus: ${quoteTag(tag)} waits until Nest has made every provider, so a factory that awaits it never ends; send it from onModuleInit instead`;
    this[PORT].warn({ code: 'stalled', message, tag, receiver: 'ApolloModule' });
  }
}
