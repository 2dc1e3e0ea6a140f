export { nats } from './nats.js';
export { natsStore } from './store/nats-store.js';

export type { NatsTransport } from './nats.js';
export type { NatsOptions } from './options.js';
export type { FailedEvent } from './parking.js';
export type { NatsStoreOptions } from './store/nats-store.js';
