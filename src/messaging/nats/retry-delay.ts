import { messageOf } from '../bridge/errors.js';
import { defaultDelay } from '../durable/retry.js';
import type { NatsContext } from './context.js';

/** A doubling delay would soon overflow the server's clock. */
const MAX_DELAY = 24 * 60 * 60 * 1000;

/** Milliseconds to wait after this attempt, by the user's `retry.delay` if that works. */
export function retryDelay({ host, options }: NatsContext, attempt: number): number {
  try {
    const delay = (options.retry?.delay ?? defaultDelay)(attempt);
    if (typeof delay === 'number' && delay >= 0) return Math.min(delay, MAX_DELAY);
    throw new TypeError(`it returned ${String(delay)}, not a number of milliseconds`);
  } catch (cause) {
    const message = `apollo-rxbus: retry.delay failed, so the default is used: ${messageOf(cause)}`;
    host.report(new Error(message, { cause }));
    return defaultDelay(attempt);
  }
}
