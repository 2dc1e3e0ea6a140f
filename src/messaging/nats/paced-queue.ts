import { Changes } from '../bridge/waiting.js';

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
    const start = performance.now();
    let count = 0;
    while (this.#jobs.length) count += await this.#runSlice();
    this.#resize(count, performance.now() - start);
    this.#isRunning = false;
    this.#changes.notify();
  }

  async #runSlice(): Promise<number> {
    const start = performance.now();
    let count = 0;
    for (; this.#jobs.length && performance.now() - start < SLICE; count++) {
      this.#jobs.shift()!();
      // The link hands a message to the bus from a microtask.
      await Promise.resolve();
    }
    // Scheduled handlers mostly run within this, and so are measured too.
    await new Promise((resolve) => setTimeout(resolve));
    this.onSlice(performance.now() - start);
    return count;
  }

  /** Shrinks only over budget: with few jobs, the time is mostly that of the program's other work. */
  #resize(count: number, elapsed: number): void {
    const budget = this.budget();
    const affordable = Math.floor((budget * count) / elapsed);
    const least = elapsed > budget ? 1 : this.batchSize;
    this.batchSize = Math.max(least, Math.min(affordable, this.batchSize + count, MAX_BATCH));
  }
}
