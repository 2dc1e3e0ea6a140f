import {
  anyValues,
  checkCount,
  checkDuration,
  checkOptions,
  readOptions,
} from '../../core/internal.js';
import { readLinkOptions, type BridgeOptions, type LinkOptions } from '../bridge/options.js';
import { DEFAULT_ATTEMPTS, defaultDelay, RETRY_RULES, type RetryOptions } from './retry.js';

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

export function readSettings(options: DurableOptions): Settings {
  checkOptions<object>(options, {
    ...anyValues(['tags', 'retry', 'classes', 'schemas', 'serializer']),
    timeout: checkDuration,
    concurrency: checkCount,
  });
  const { retry, timeout = 300_000, concurrency = 10, ...wire } = options;
  const defaults = { attempts: DEFAULT_ATTEMPTS, delay: defaultDelay };
  const { attempts, delay } = readOptions(retry, RETRY_RULES, defaults, 'retry');
  return { wire: readLinkOptions(wire), attempts, delay, timeout, concurrency };
}
