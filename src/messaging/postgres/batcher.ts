import { deferred, type Deferred } from '../bridge/waiting.js';

/** Makes one statement of the items that come while the one before is under way. Keeps their order. */
export class Batcher<Item> {
  readonly #batches: { items: Item[]; size: number; done: Deferred }[] = [];
  #isRunning = false;

  constructor(
    private readonly run: (items: Item[]) => Promise<unknown>,
    private readonly maxSize = Infinity,
  ) {}

  add(item: Item, size = 0): Promise<void> {
    let batch = this.#batches.at(-1);
    if (!batch || batch.size + size > this.maxSize) {
      this.#batches.push((batch = { items: [], size: 0, done: deferred() }));
    }
    batch.items.push(item);
    batch.size += size;
    if (!this.#isRunning) queueMicrotask(() => void this.#runAll());
    this.#isRunning = true;
    return batch.done.promise;
  }

  async #runAll(): Promise<void> {
    while (this.#batches.length > 0) {
      const { items, done } = this.#batches.shift()!;
      await this.run(items).then(() => done.resolve(), done.reject);
    }
    this.#isRunning = false;
  }
}
