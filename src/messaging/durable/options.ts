import {
  anyValues,
  checkCount,
  checkDuration,
  checkFunction,
  checkOptions,
  readOptions,
  type Rules,
} from '../../core/internal.js';
import { readLinkOptions, type BridgeOptions, type LinkOptions } from '../bridge/options.js';

export interface RetryOptions {
  /** Attempts in all, after which the event is parked. May be `Infinity`. Default 5. */
  attempts?: number | undefined;
  /** Milliseconds to wait after that attempt, counted from 1. Default 500, doubling to 30 s. */
  delay?: ((attempt: number) => number) | undefined;
}

export interface DurableOptions extends Pick<BridgeOptions, 'classes' | 'schemas' | 'serializer'> {
  /** The tags, patterns and event classes that are stored. */
  tags: BridgeOptions['tags'];
  /** How an event is tried again when its handler fails. */
  retry?: RetryOptions | undefined;
  /** Milliseconds after which an attempt has failed. May be `Infinity`. Default 5 minutes. */
  timeout?: number | undefined;
  /** The most events that each name handles at once in this process. Default 10. */
  concurrency?: number | undefined;
}

/** Checked options with their defaults filled in. */
export interface Settings {
  readonly wire: LinkOptions;
  readonly attempts: number;
  readonly delay: (attempt: number) => number;
  readonly timeout: number;
  readonly concurrency: number;
}

/** `setTimeout` fires at once for a longer delay. */
export const LONGEST_TIMER = 2 ** 31 - 1;

export function defaultDelay(attempt: number): number {
  return Math.min(500 * 2 ** (attempt - 1), 30_000);
}

const RETRY_RULES: Rules<RetryOptions> = {
  attempts: (value) => checkCount(value, 'retry.attempts'),
  delay: (value) => checkFunction(value, 'retry.delay'),
};

export function readSettings(options: DurableOptions): Settings {
  checkOptions<object>(options, {
    ...anyValues(['tags', 'retry', 'classes', 'schemas', 'serializer']),
    timeout: checkDuration,
    concurrency: checkCount,
  });
  const { retry, timeout = 300_000, concurrency = 10, ...wire } = options;
  const defaults = { attempts: 5, delay: defaultDelay };
  const { attempts, delay } = readOptions(retry, RETRY_RULES, defaults, 'retry');
  return { wire: readLinkOptions(wire), attempts, delay, timeout, concurrency };
}
