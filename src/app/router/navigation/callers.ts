import type { Entry } from '../history/router-history.js';
import type { Visit } from '../page/visit.js';

/** A page that has called `goForResult`. It is kept, so that the result has a page to go to. */
export interface Caller {
  readonly entry: Entry;
  readonly visit: Visit;
  readonly resolve: (result: unknown) => void;
  result?: unknown;
}

/** The pages that wait for a result, in the order of their entries. */
export class Callers {
  #waiting: Caller[] = [];

  get latest(): Caller | undefined {
    return this.#waiting.at(-1);
  }

  add(caller: Caller): void {
    this.#waiting.push(caller);
  }

  has(visit: Visit): boolean {
    return this.#waiting.some((caller) => caller.visit === visit);
  }

  /** The page that waits at an entry. */
  visitAt({ id }: Entry): Visit | undefined {
    return this.#waiting.find(({ entry }) => entry.id === id)?.visit;
  }

  /** Answers those that the history has come back to, or passed. All but `shown` are done with. */
  answerFrom(position: number, shown?: Visit): void {
    const answered = this.#waiting.filter(({ entry }) => entry.position >= position);
    this.#waiting = this.#waiting.filter(({ entry }) => entry.position < position);
    for (const { visit, resolve, result } of answered) {
      if (visit !== shown) visit.lifetime.abort();
      resolve(result);
    }
  }
}
