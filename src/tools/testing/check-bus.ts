import type { Apollo } from '../../core/index.js';
import { check } from '../../core/internal.js';

export function checkBus(bus: Apollo): void {
  // Not `instanceof`: the bus may come from another copy of the package.
  check(typeof bus?.use === 'function' && bus.events, 'bus', 'an Apollo that has use()');
}
