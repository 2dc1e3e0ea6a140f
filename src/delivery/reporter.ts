import { Envelope } from './envelope.js';
import { logError, type BusWarning, type Settings } from './settings.js';
import type { Turns } from './turns.js';

/** Tells somebody of each failure and warning. */
export class Reporter {
  readonly #settings: Settings;
  readonly #turns: Turns;
  /** The warnings given so far, by the class or function that they were about. */
  readonly #warned = new WeakMap<object, Set<string>>();

  constructor(settings: Settings, turns: Turns) {
    this.#settings = settings;
    this.#turns = turns;
  }

  /** Hands a failure to the sender if it awaits the event and will take it, else to `onError`. */
  fail(envelope: Envelope, receiver: string, error: unknown, isolated = false): void {
    const { completion } = envelope;
    if (!isolated && completion?.takeFailure(error)) {
      if (completion.rejection === 'serial') envelope.isStopped = true;
      return;
    }
    const { event } = envelope;
    this.#tell(
      () => this.#settings.onError(error, { event, receiver }),
      (failure) => {
        logError(error, { event, receiver });
        logError(failure, { event, receiver: 'onError' });
      },
    );
  }

  warn(warning: BusWarning): void {
    this.#tell(
      () => this.#settings.onWarning(warning),
      (failure) => this.fail(new Envelope(warning.tag), 'onWarning', failure),
    );
  }

  /** Whether `key` is new for a class or function. It is noted, so that a warning is given once. */
  isFirstTime(owner: object, key: string): boolean {
    const keys = this.#warned.get(owner) ?? new Set();
    if (keys.has(key)) return false;
    this.#warned.set(owner, keys.add(key));
    return true;
  }

  #tell(listener: () => unknown, onFailure: (failure: unknown) => void): void {
    // The promise catches a listener that throws as well as one that rejects.
    this.#turns.runNow(() => void new Promise((resolve) => resolve(listener())).catch(onFailure));
  }
}
