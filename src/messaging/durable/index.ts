export { durable } from './durable.js';
export { memoryStore } from './memory-store.js';

export type { DurableOptions, RetryOptions } from './options.js';
export type { NameStatus, OpenStore, ParkedEvent } from './durable.js';
export type { Store } from './store.js';
