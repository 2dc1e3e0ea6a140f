import { describe } from 'vitest';
import { badMessages } from './bad-messages.js';
import { events } from './events.js';
import { identity } from './identity.js';
import { lifetime } from './lifetime.js';
import type { Ends } from './pair.js';
import { requests } from './requests.js';
import { stickyValues } from './sticky-values.js';

/** What must hold on every transport. */
export function transportContract(name: string, ends: Ends) {
  for (const part of [events, stickyValues, requests, identity, badMessages, lifetime]) {
    describe(`${name}: ${part.name}`, () => part(ends));
  }
}
