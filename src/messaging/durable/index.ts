export { durable } from './durable.js';
export { memoryStore } from './memory-store.js';

export type { DurableOptions } from './options.js';
export type { RetryOptions } from './retry.js';
export type { NameStatus, OpenStore, ParkedEvent } from './durable.js';
export type { Store } from './store.js';
