import { check, checkObject, oneOf, readOptions, type Rules } from '../../core/internal.js';
import { RETRY_RULES, type RetryOptions } from '../durable/retry.js';

export interface NatsOptions {
  /** Nodes with the same name form one bus. Letters, digits, `_` and `-`. */
  name: string;
  /** This service's JetStream consumer. With it, the node gets the events that it was away for. */
  durable?: string | undefined;
  /** How a durable event is tried again when a handler fails. Then it is parked. */
  retry?: RetryOptions | undefined;
  /**
   * Milliseconds without a sign of life after which the server delivers an event again. Left out,
   * an existing consumer keeps its setting, and a new one gets 3,000.
   */
  ackWait?: number | undefined;
  /** With `stream`, this node's receivers get its own events from the stream, with retries. */
  ownEvents?: 'inline' | 'stream' | undefined;
  /** The JetStream domain, if it is not that of the server connected to. */
  domain?: string | undefined;
}

const DURABLE_ONLY = ['retry', 'ackWait', 'ownEvents'] as const;
const MIN_ACK_WAIT = 1000;

const RULES: Rules<NatsOptions> = {
  name: checkName,
  durable: checkName,
  domain: checkName,
  retry: (value, name) => readOptions(value, RETRY_RULES, undefined, name),
  ackWait(value: number, name) {
    const isValid = Number.isSafeInteger(value) && value >= MIN_ACK_WAIT;
    check(isValid, name, `a whole number of milliseconds, at least ${MIN_ACK_WAIT}`);
  },
  ownEvents: (value, name) => oneOf(['inline', 'stream'])(value, name),
};

export function readNatsOptions(given: NatsOptions): NatsOptions {
  checkObject(given, 'options');
  checkName(given.name, 'name');
  const options = readOptions<NatsOptions, object>(given, RULES);
  for (const key of DURABLE_ONLY) {
    check(options.durable !== undefined || options[key] === undefined, key, 'used with durable');
  }
  return options;
}

function checkName(value: unknown, name: string): void {
  const valid = typeof value === 'string' && /^[\w-]{1,64}$/.test(value);
  check(valid, name, '1 to 64 letters, digits, _ or -');
}
