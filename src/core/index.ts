export { Apollo } from './apollo.js';
export { Receive, Respond } from './binding/decorators.js';
export { RequestError } from './bus/request-error.js';

export type { AddSubscriber, SubscriberBinder } from './binding/subscriber-binder.js';
export type { SubscriptionBinder } from './binding/subscription-handle.js';
export type { RequestOptions } from './bus/requests.js';
export type { SendOptions } from './bus/sending.js';
export type { StickyChange } from './bus/sticky-values.js';
export type { Middleware } from './delivery/hooks.js';
export type {
  Mismatch,
  OnOptions,
  ReceiveOptions,
  ReceiveType,
  Thread,
} from './delivery/options.js';
export type { ApolloOptions, BusWarning, ErrorContext } from './delivery/settings.js';
export type {
  ApolloEvents,
  ApolloRequests,
  GeneratedTypes,
  PayloadOf,
  Received,
} from './event-types.js';
export type { BusEvent, EventClass } from './event.js';
