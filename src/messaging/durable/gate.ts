import { Changes } from '../bridge/waiting.js';

/** Lets actions run together, except those that must run alone. These go first. */
export class Gate {
  readonly #changes = new Changes();
  #running = 0;
  #reservations = 0;

  /** Whether an action that must be alone runs, or waits to. */
  get isReserved(): boolean {
    return this.#reservations > 0;
  }

  whenFree(): Promise<unknown> {
    return this.#changes.until(() => !this.isReserved);
  }

  async together(action: () => Promise<void>): Promise<void> {
    while (this.isReserved) await this.whenFree();
    return this.#run(action);
  }

  async alone(action: () => Promise<void>): Promise<void> {
    this.#reservations++;
    while (this.#running > 0) await this.#changes.until(() => this.#running === 0);
    return this.#run(() => action().finally(() => this.#reservations--));
  }

  async #run(action: () => Promise<void>): Promise<void> {
    this.#running++;
    try {
      await action();
    } finally {
      this.#running--;
      this.#changes.notify();
    }
  }
}
