import { Logger } from '@nestjs/common';
import {
  Apollo,
  type ApolloOptions,
  type ErrorContext,
  type SubscriberBinder,
} from '../../core/index.js';
import {
  anyValues,
  check,
  checkBoolean,
  checkDuration,
  checkFunction,
  checkObject,
  checkOptions,
  PORT,
  quoteTag,
} from '../../core/internal.js';

/** Gives the promises of `durable()` and `bridge()`, not yet awaited. */
export type Open = (bus: Apollo) => readonly Promise<{ close(): Promise<void> }>[];

export interface ApolloModuleOptions extends ApolloOptions {
  /** `SubscriberBinderImpl.instance()`. Not needed where the bundler plugin builds the app. */
  binder?: SubscriberBinder | undefined;
  /** A payload that is an HTTP request gives its handlers that request's own scoped providers. */
  inheritRequestContextId?: boolean | undefined;
  /** How many milliseconds shutdown waits for handlers. Default 30,000. */
  drainTimeout?: number | undefined;
  /**
   * The stores and bridges that the module opens after binding, and closes last.
   *
   * @example
   * ApolloModule.forRoot({ open: (bus) => [durable(bus, postgresStore(url), { tags: 'order.*' })] });
   */
  open?: Open | undefined;
  /**
   * Whether the guards, interceptors, pipes and filters of a handler and its class apply to events.
   * Global ones never do. Left out, they are ignored with a warning.
   * They see an `rpc` context of the payload and the event. A denial is the handler's failure, and
   * what a filter returns is its result.
   */
  enhancers?: boolean | undefined;
}

export interface ModuleSettings {
  readonly binder: SubscriberBinder | undefined;
  readonly inheritRequestContextId: boolean;
  readonly drainTimeout: number;
  readonly open: Open | undefined;
  readonly enhancers: boolean | undefined;
  readonly busOptions: ApolloOptions;
}

export const logger = new Logger('Apollo');

const OWN_RULES = {
  ...anyValues(['binder']),
  inheritRequestContextId: checkBoolean,
  drainTimeout: checkDuration,
  open: checkFunction,
  enhancers: checkBoolean,
};

/** Fills in the defaults that suit Nest. The bus checks its own options. */
export function readModuleOptions(options: ApolloModuleOptions): ModuleSettings {
  const name = "ApolloModule's options";
  checkObject(options, name);
  const rules = { ...OWN_RULES, ...anyValues(Object.keys(new Apollo()[PORT].settings())) };
  const valid = `patterns always work. The options are ${Object.keys(rules).join(', ')}`;
  check(!('wildcard' in options), `"wildcard" in ${name}`, `left out: ${valid}`);
  checkOptions<object>(options, rules, name);
  const {
    binder,
    inheritRequestContextId = false,
    drainTimeout = 30_000,
    open,
    enhancers,
    ...given
  } = options;
  const busOptions: ApolloOptions = {
    ...given,
    mismatch: given.mismatch ?? 'deliver',
    rejectWith: given.rejectWith ?? 'first',
    onError: given.onError ?? logError,
    onWarning: given.onWarning ?? (({ message }) => logger.warn(message)),
  };
  return { binder, inheritRequestContextId, drainTimeout, open, enhancers, busOptions };
}

function logError(error: unknown, { event, receiver }: ErrorContext): void {
  const failure = `${receiver} failed on ${quoteTag(event.tag)}`;
  // Not `instanceof`: under Jest, Node's own errors come from another realm.
  const { message, stack } = Object(error) as Partial<Error>;
  if (typeof stack === 'string') logger.error(`${failure}: ${message}`, stack);
  else logger.error({ failure, error });
}
