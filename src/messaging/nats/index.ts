export { nats } from './nats.js';

export type { NatsTransport } from './nats.js';
export type { NatsOptions } from './options.js';
export type { FailedEvent } from './parking.js';
