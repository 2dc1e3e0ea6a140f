import { ignore } from '../bridge/waiting.js';

const RETRY_DELAY = 500;

/** The time from one connecting to the next disconnecting. */
export class ConnectedPeriod {
  over = false;
  readonly #interrupts = new Set<() => void>();

  end(): void {
    this.over = true;
    this.#interrupts.forEach((interrupt) => interrupt());
    this.#interrupts.clear();
  }

  /** Rejects when the connection is lost; the client would wait for its time-out. */
  during<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const interrupt = (): void => reject(new Error('the connection was lost'));
      if (this.over) interrupt();
      else this.#interrupts.add(interrupt);
      void work.then(resolve, reject).then(() => this.#interrupts.delete(interrupt));
    });
  }

  /** As `during`, but resolves after `milliseconds` at the latest. */
  async within(work: Promise<unknown>, milliseconds: number): Promise<void> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const elapsed = new Promise((resolve) => (timer = setTimeout(resolve, milliseconds)));
    await this.during(Promise.race([work, elapsed])).finally(() => clearTimeout(timer));
  }

  /** Ends early if the period does. */
  pause(milliseconds = RETRY_DELAY): Promise<void> {
    return this.within(new Promise(ignore), milliseconds).catch(ignore);
  }
}
