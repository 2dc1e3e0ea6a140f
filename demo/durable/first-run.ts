import { say, step, why } from '../terminal/narration.js';
import { placeOrders, untilAllIsHandled } from './shop.js';

step('An order commits');
await placeOrders([1]);
await untilAllIsHandled();
why('the event is a row in the same transaction, and each durable handler gets it from there.');

step('An order rolls back');
await placeOrders([2], () => {
  throw new Error('the card was declined');
}).catch((error: Error) => say('Checkout', `rolls back: ${error.message}`, 'yellow'));
await untilAllIsHandled();
why('the event was rolled back with the order, so no handler runs.');

step('One handler fails');
await placeOrders([3]);
await untilAllIsHandled();
why('each name keeps its own place, so Mail retries and Billing does not run again.');

step('The process is killed just after a commit, and starts again');
await placeOrders([4, 5]);
say('Process', 'kill -9', 'red');
process.kill(process.pid, 'SIGKILL');
