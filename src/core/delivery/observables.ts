import { isObservable, type Observable } from 'rxjs';
import { isThenable } from '../support/promises.js';

/** Whether a handler's result is work that has yet to end. */
export function isPending(result: unknown): result is PromiseLike<unknown> | Observable<unknown> {
  return isThenable(result) || (typeof result === 'object' && isObservable(result));
}

/** An arrow function whose whole body is an assignment: `() => (this.items$ = load())`. */
const ASSIGNS = /^(async\s*)?(\([^)]*\)|[\w$]+)\s*=>[\s(]*[\w$.#]+\s*(\?\?|\|\|)?=[^=>]/;

/**
 * Whether a handler returned an Observable by accident. A Subject does no work and may never end.
 * What was just assigned has a subscriber elsewhere, and its work would be done twice.
 */
export function isAccidental(result: Observable<unknown>, target: object | undefined): boolean {
  // A Subject's `pipe` gives a Subject too, which has an operator.
  const isSubject = 'next' in result && !result.operator;
  return isSubject || (typeof target === 'function' && ASSIGNS.test(String(target)));
}

export function explainAccident(name: string): string {
  return `apollo-rxbus: ${name} returned a Subject, or an Observable that it assigned, so the bus did not subscribe. Return nothing, or return it through pipe(take(1)) or the like.`;
}

/** Subscribes, and gives the last value. `onStart` gets the way to end it early, with no value. */
export function lastValueOf(
  source: Observable<unknown>,
  onStart: (stop: () => void) => void,
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    let last: unknown;
    const subscription = source.subscribe({
      next: (value) => (last = value),
      error: reject,
      complete: () => resolve(last),
    });
    onStart(() => {
      subscription.unsubscribe();
      resolve(undefined);
    });
  });
}
