import { Changes } from '../waiting.js';

/** After this many milliseconds of work, timers and sockets get a turn. */
const SLICE = 50;
const MAX_BATCH = 256;

/**
 * Starts jobs in order without starving the event loop, which keeps the waiting ones alive. From
 * the time that they block it, it works out how many to take on at once.
 */
export class PacedQueue {
  batchSize = 1;
  readonly #jobs: (() => void)[] = [];
  readonly #changes = new Changes();
  #isRunning = false;

  constructor(
    /** For how many milliseconds a batch may block. */
    private readonly budget: () => number,
    private readonly onSlice: (milliseconds: number) => void,
  ) {}

  get isEmpty(): boolean {
    return !this.#jobs.length;
  }

  add(job: () => void): void {
    this.#jobs.push(job);
    if (this.#isRunning) return;
    this.#isRunning = true;
    queueMicrotask(() => void this.#run());
  }

  async drained(): Promise<void> {
    await this.#changes.until(() => !this.#isRunning);
  }

  async #run(): Promise<void> {
    while (this.#jobs.length) {
      const start = performance.now();
      let count = 0;
      while (this.#jobs.length && performance.now() - start < SLICE) {
        this.#jobs.shift()!();
        count++;
        // The link hands a message to the bus from a microtask.
        await Promise.resolve();
      }
      // Scheduled handlers mostly run within this, and so are measured too.
      await new Promise((resolve) => setTimeout(resolve));
      const elapsed = performance.now() - start;
      const affordable = Math.floor((this.budget() * count) / elapsed);
      this.batchSize = Math.max(1, Math.min(affordable, this.batchSize + count, MAX_BATCH));
      this.onSlice(elapsed);
    }
    this.#isRunning = false;
    this.#changes.notify();
  }
}
