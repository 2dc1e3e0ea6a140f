import { Apollo, type EventClass, type SendOptions } from '../../core/index.js';
import { PORT, quoteTag } from '../../core/internal.js';

/** How long a caller waits for binding before we suspect that binding waits for the caller. */
const PATIENCE = 5000;

/** A bus that keeps back what constructors and factories send, until their receivers are bound. */
export class HeldBus extends Apollo {
  #endHold: (() => void) | undefined = this[PORT].hold();
  #timer: ReturnType<typeof setTimeout> | undefined;

  release(): void {
    const endHold = this.#endHold;
    this.#endHold = undefined;
    clearTimeout(this.#timer);
    endHold?.();
  }

  override sendAsync(tag: string, data?: unknown, options?: SendOptions): Promise<void> {
    this.#warnIfStuck(tag);
    return super.sendAsync(tag, data, options);
  }

  override sendSerial(tag: string, data?: unknown, options?: SendOptions): Promise<void> {
    this.#warnIfStuck(tag);
    return super.sendSerial(tag, data, options);
  }

  override collect(tag: string, data?: unknown, options?: SendOptions): Promise<unknown[]> {
    this.#warnIfStuck(tag);
    return super.collect(tag, data, options);
  }

  override postAsync(event: object, options?: SendOptions): Promise<void> {
    const sent = super.postAsync(event, options);
    this.#warnIfStuck(event.constructor as EventClass);
    return sent;
  }

  override request(tag: string, ...rest: unknown[]): Promise<never> {
    this.#warnIfStuck(tag);
    return super.request(tag, ...(rest as [])) as Promise<never>;
  }

  #warnIfStuck(tag: string | EventClass): void {
    if (!this.#endHold) return;
    this.#timer ??= setTimeout(() => {
      const message = `apollo-rxbus: ${quoteTag(tag)} waits until Nest has made every provider, so a factory that awaits it never ends; send it from onModuleInit instead`;
      this[PORT].warn({ code: 'stalled', message, tag, receiver: 'ApolloModule' });
    }, PATIENCE);
  }
}
