// The `retry` option, which `durable()` and `nats({ durable })` share.
import { checkCount, checkFunction, type Rules } from '../../core/internal.js';

export interface RetryOptions {
  /** Attempts in all, after which the event is parked. May be `Infinity`. Default 5. */
  attempts?: number | undefined;
  /** Milliseconds to wait after that attempt, counted from 1. Default 500, doubling to 30 s. */
  delay?: ((attempt: number) => number) | undefined;
}

export const DEFAULT_ATTEMPTS = 5;

export function defaultDelay(attempt: number): number {
  return Math.min(500 * 2 ** (attempt - 1), 30_000);
}

export const RETRY_RULES: Rules<RetryOptions> = {
  attempts: (value) => checkCount(value, 'retry.attempts'),
  delay: (value) => checkFunction(value, 'retry.delay'),
};
