import type { SchedulerLike } from 'rxjs';
import {
  checkBoolean,
  checkCount,
  checkFunction,
  checkObject,
  oneOf,
  readOptions,
  type Rules,
} from '../support/arguments.js';
import { quoteTag, type BusEvent, type Tag } from '../event.js';
import { checkMismatch, checkThread, type Mismatch, type Thread } from './options.js';

export interface ErrorContext {
  /** The event being delivered. Its tag is `''` for a failure with no event, as in a teardown. */
  readonly event: BusEvent;
  /** Who failed: `Class.method`, or the name of the function given to `on`. */
  readonly receiver: string;
}

/** A sign that an event did not reach a receiver that was probably meant to have it. */
export interface BusWarning {
  readonly code: 'payload-mismatch' | 'payload-refused' | 'stalled' | (string & {});
  /** What happened, and how to mend it. */
  readonly message: string;
  readonly tag: Tag;
  /** `Class.method`, or the name of the function given to `on`. */
  readonly receiver: string;
}

type Schedulers = { [Name in Thread]?: SchedulerLike | undefined };

export interface ApolloOptions {
  /** Hears of handlers that throw or reject, and of limits. Default: `console.error`. */
  onError?: ((error: unknown, context: ErrorContext) => unknown) | undefined;
  /** Hears of signs that an event may not have arrived. Default: `console.warn`. */
  onWarning?: ((warning: BusWarning) => unknown) | undefined;
  /** What to do with a near miss, for receivers that do not say. Default `'warn'`. */
  mismatch?: Mismatch | undefined;
  /** With `false`, no parameter's type refuses a payload, unless its receiver says so. */
  filter?: boolean | undefined;
  /** Whether receivers that do not say are isolated. Default `false`. */
  isolated?: boolean | undefined;
  /** `sendAsync` rejects with an `AggregateError` of `'all'` failures (default), or the `'first'`. */
  rejectWith?: 'all' | 'first' | undefined;
  /** An RxJS scheduler to stand behind a thread name. `immediate` stays inline. */
  schedulers?: Schedulers | undefined;
  /** The most sends that handlers may make within one outermost send. Default 1,000,000. */
  maxNestedSends?: number | undefined;
  /** The most events that may wait for scheduled or busy receivers. Default 1,000,000. */
  maxPending?: number | undefined;
}

export type Settings = { [Name in keyof ApolloOptions]-?: NonNullable<ApolloOptions[Name]> };

// A tag is user text, so it must not stand where the console expands % directives.
export function logError(error: unknown, { event, receiver }: ErrorContext): void {
  const occasion = event.tag && ` on ${quoteTag(event.tag)}`;
  console.error('%s', `apollo-rxbus: ${receiver} failed${occasion}:`, error);
}

export const DEFAULT_SETTINGS: Settings = {
  onError: logError,
  onWarning: ({ message }) => console.warn('%s', message),
  mismatch: 'warn',
  filter: true,
  isolated: false,
  rejectWith: 'all',
  schedulers: {},
  maxNestedSends: 1e6,
  maxPending: 1e6,
};

const RULES: Rules<ApolloOptions> = {
  onError: checkFunction,
  onWarning: checkFunction,
  mismatch: checkMismatch,
  filter: checkBoolean,
  isolated: checkBoolean,
  rejectWith: oneOf(['all', 'first']),
  schedulers: (schedulers: Record<string, { schedule: unknown }>, name) => {
    checkObject(schedulers, name);
    for (const [thread, scheduler] of Object.entries(schedulers)) {
      checkThread(thread, thread);
      if (scheduler) checkFunction(scheduler.schedule, `${name}.${thread}.schedule`);
    }
  },
  maxNestedSends: checkCount,
  maxPending: checkCount,
};

/** Options left out keep their value, and so do thread names in `schedulers`. */
export function changeSettings(current: Settings, options: ApolloOptions | undefined): Settings {
  return {
    ...readOptions(options, RULES, current),
    schedulers: { ...current.schedulers, ...options?.schedulers },
  };
}
