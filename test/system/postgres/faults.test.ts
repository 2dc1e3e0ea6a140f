import { faultSuite } from '../durable/faults.js';
import { findNode24 } from '../support/node24.js';
import { startServer } from './server.js';

faultSuite({
  startServer,
  storeModule: new URL('create-store.js', import.meta.url),
  findNode: findNode24,
  tooLarge: 10_000_000,
});
