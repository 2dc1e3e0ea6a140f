import { why } from '../terminal/narration.js';
import { closeShop, untilAllIsHandled } from './shop.js';

await untilAllIsHandled();
why('what has committed waits in the database until its handler has finished.');
await closeShop();
