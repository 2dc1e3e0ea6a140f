import { describe } from 'vitest';
import { bridges } from './bridges.js';
import { failures } from './failures.js';
import { lifetime } from './lifetime.js';
import { names } from './names.js';
import { order } from './order.js';
import { sending } from './sending.js';
import { ruleOn, type Engine } from './support.js';
import { transactions } from './transactions.js';

export type { Engine } from './support.js';

/** What must hold on every store. Faults of real processes are in test/system/durable. */
export function storeContract(name: string, engine: Engine, { hasTransactions = false } = {}) {
  const rule = ruleOn(engine);
  // The slow ones first, which wait for leases to run out.
  for (const part of [failures, order, lifetime, sending, bridges, names]) {
    describe.concurrent(`${name}: ${part.name}`, () => part(rule));
  }
  describe.concurrent(`${name}: transactions`, () => transactions(rule, hasTransactions));
}
