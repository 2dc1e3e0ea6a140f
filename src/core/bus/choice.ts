import { isFiltered } from '../delivery/receiver.js';
import type { Step } from './steps.js';

/**
 * Whether a step's refusal needs no more thought: the payload's discriminant is another receiver's,
 * so it is no near miss, and a typed receiver takes it, so there is nothing to warn of.
 */
export function isMerelyChoosing(step: Step, data: unknown): boolean {
  const { receiver, previous } = step;
  const { discriminant, isDirect } = receiver.handler;
  if (discriminant === undefined || !isDirect || !isFiltered(receiver)) return false;
  try {
    const value = (data as Record<string, unknown>)[discriminant.key];
    if (value === undefined || discriminant.values.some((own) => own === value)) return false;
    // A typed step before it has been called, or has passed this same test.
    if (previous?.receiver.handler.isTyped) return true;
    for (let next = step.next; next?.receiver.handler.isTyped; next = next.next) {
      if (next.test === undefined || !next.receiver.handler.isDirect) break;
      if (next.test(data)) return true;
    }
  } catch {
    // `deliver` will meet the same failure, and knows whose it is.
  }
  return false;
}
