import type { Port } from '../../core/internal.js';
import type { Format } from './format.js';
import type { Gate } from './gate.js';
import type { Settings } from './options.js';
import type { StoreConnection } from './store.js';

/** What the readers of one `durable()` share. */
export interface ReaderContext {
  readonly port: Port;
  readonly connection: StoreConnection;
  readonly settings: Settings;
  readonly format: Format;
  /** Every call of a handler passes it. */
  readonly gate: Gate;
  /** Aborts when the connection is about to close. */
  readonly closed: AbortSignal;
  /** Tells `onError` that the store has failed. */
  readonly report: (error: unknown) => void;
}
