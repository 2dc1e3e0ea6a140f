import { Logger } from '@nestjs/common';
import type { Apollo, ApolloOptions, ErrorContext, SubscriberBinder } from '../../core/index.js';
import {
  checkBoolean,
  checkDuration,
  checkFunction,
  checkObject,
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
}

export interface ModuleSettings {
  readonly binder: SubscriberBinder | undefined;
  readonly inheritRequestContextId: boolean;
  readonly drainTimeout: number;
  readonly open: Open | undefined;
  readonly busOptions: ApolloOptions;
}

export const logger = new Logger('Apollo');

/** Fills in the defaults that suit Nest. The bus checks its own options. */
export function readModuleOptions(options: ApolloModuleOptions): ModuleSettings {
  checkObject(options, "ApolloModule's options");
  const {
    binder,
    inheritRequestContextId = false,
    drainTimeout = 30_000,
    open,
    ...given
  } = options;
  checkBoolean(inheritRequestContextId, 'inheritRequestContextId');
  checkDuration(drainTimeout, 'drainTimeout');
  if (open !== undefined) checkFunction(open, 'open');
  const busOptions: ApolloOptions = {
    ...given,
    mismatch: given.mismatch ?? 'deliver',
    rejectWith: given.rejectWith ?? 'first',
    onError: given.onError ?? logError,
    onWarning: given.onWarning ?? (({ message }) => logger.warn(message)),
  };
  return { binder, inheritRequestContextId, drainTimeout, open, busOptions };
}

function logError(error: unknown, { event, receiver }: ErrorContext): void {
  const failure = `${receiver} failed on ${quoteTag(event.tag)}`;
  // Not `instanceof`: under Jest, Node's own errors come from another realm.
  const { message, stack } = Object(error) as Partial<Error>;
  if (typeof stack === 'string') logger.error(`${failure}: ${message}`, stack);
  else logger.error({ failure, error });
}
