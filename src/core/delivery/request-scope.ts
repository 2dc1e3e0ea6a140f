// workerd cancels a request that waits with no timer or I/O of its own, and drops the timers and
// I/O of one that has answered. It tells nobody. This file is not used on other runtimes.
import { builtinModule } from '../support/runtime.js';

const BEAT_MS = 500;
const ENDED_AFTER_MS = 3000;
/** Enough for a loop that awaits a few promises between its sends to stay in one scope. */
const QUIET_MICROTASKS = 50;
/** A request may have 10,000 timers. Only one that lives long, as a Durable Object, gets near. */
const MAX_SCOPES = 1000;

/** Those with work, the one that has been silent longest first. */
const scopes = new Set<RequestScope>();
let newest: RequestScope;
let quietLeft = 0;
let clock = 0;
let clockReadAt = 0;

/** A stretch of one request. Requests cannot be told apart, but none gets between two microtasks. */
export class RequestScope {
  /** For each piece of work, what to do if the request ends before it. */
  readonly #holds = new Set<() => void>();
  #beatAt = 0;
  #stopBeating: (() => void) | undefined;

  static current(): RequestScope {
    if (quietLeft === 0) {
      queueMicrotask(countDown);
      queueMicrotask(RequestScope.#reportEnded);
      if (scopes.size < MAX_SCOPES) newest = new RequestScope();
    }
    quietLeft = QUIET_MICROTASKS;
    return newest;
  }

  /** As `hold`, for another request, which must call the result soon to count as alive. */
  static awaitSignOfLife(onEnded: () => void): () => boolean {
    const silent = new RequestScope();
    silent.#holds.add(onEnded);
    silent.#noteBeat();
    return () => scopes.delete(silent);
  }

  /** Keeps the request alive until the result is called, which says whether it has lived so long. */
  hold(onEnded: () => void): () => boolean {
    if (this.#holds.size === 0) this.#startBeating();
    this.#holds.add(onEnded);
    return () => {
      if (!this.#holds.delete(onEnded)) return false;
      if (this.#holds.size === 0) this.#stopBeating?.();
      return true;
    };
  }

  static #reportEnded(): void {
    const now = readClock();
    for (const scope of scopes) {
      if (now - scope.#beatAt < ENDED_AFTER_MS) return;
      scopes.delete(scope);
      for (const onEnded of scope.#holds) if (scope.#holds.delete(onEnded)) onEnded();
    }
  }

  #noteBeat(): void {
    this.#beatAt = readClock();
    scopes.delete(this);
    scopes.add(this);
  }

  #startBeating(): void {
    try {
      const timer = setInterval(() => {
        this.#noteBeat();
        RequestScope.#reportEnded();
      }, BEAT_MS);
      const work = new Promise<void>((resolve) => {
        this.#stopBeating = () => {
          clearInterval(timer);
          scopes.delete(this);
          resolve();
        };
      });
      this.#noteBeat();
      builtinModule('cloudflare:workers')?.waitUntil?.(work);
    } catch {
      // A module's top level has no request to keep alive, and no timers.
    }
  }
}

/** A long gap counts for little: it may be a computation that kept every timer from firing. */
function readClock(): number {
  const now = Date.now();
  clock += Math.min(Math.max(now - clockReadAt, 0), ENDED_AFTER_MS / 2);
  clockReadAt = now;
  return clock;
}

function countDown(): void {
  if (--quietLeft > 0) queueMicrotask(countDown);
}
