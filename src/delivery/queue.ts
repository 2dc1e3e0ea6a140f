/** Work that waits in a queue, and can leave it from any place. */
export class Job {
  previous: Job = this;
  next: Job = this;

  constructor(public run: () => void) {}

  leaveQueue(): void {
    this.previous.next = this.next;
    this.next.previous = this.previous;
    this.previous = this.next = this;
  }
}

/** First in, first out. It is a linked ring, because `Array.shift` is linear on large arrays. */
export class Queue<T extends Job = Job> {
  /** Stands between the last job and the first. */
  readonly #seam = new Job(() => {});

  get first(): T | undefined {
    return this.#seam.next === this.#seam ? undefined : (this.#seam.next as T);
  }

  push(job: T): void {
    job.previous = this.#seam.previous;
    job.next = this.#seam;
    job.previous.next = this.#seam.previous = job;
  }

  shift(): T | undefined {
    const job = this.first;
    job?.leaveQueue();
    return job;
  }
}
