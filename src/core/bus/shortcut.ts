import { follow } from '../delivery/call.js';
import { createEnvelope, release, type Envelope } from '../delivery/envelope.js';
import { failReceiver, type Receiver } from '../delivery/receiver.js';
import type { Tag } from '../event.js';
import { isThenable } from '../support/promises.js';
import type { Delivering } from './deliver.js';
import type { Step } from './steps.js';

// Most sends need only plain calls. A sticky, awaited or nested one brings its envelope. For the
// others none is made, unless a handler fails or returns a promise, or the general path takes over.

/** Where the general path is to go on. */
export interface Rest {
  readonly envelope: Envelope;
  readonly receivers: readonly Receiver[];
  readonly from: number;
  readonly isAccepted: boolean;
}

/**
 * Calls receivers up to one that refuses the payload or needs more than a call.
 * Kept short, with all that is rare in other functions, so that the engine inlines it.
 */
export function callSteps(
  bus: Delivering,
  first: Step | null,
  tag: Tag,
  data: unknown,
  envelope: Envelope | undefined,
): Rest | undefined {
  const { order } = bus;
  // No call can change a primitive, so a test that it has just passed need not be made again.
  let passed: Step['accepts'];
  let step = first;
  for (; step !== null; step = step.next) {
    // Only if somebody has come or gone since the start can a receiver have closed.
    if (bus.order === order || !step.receiver.isClosed) {
      const { call, target, accepts } = step;
      if (call === undefined) break;
      try {
        if (accepts !== undefined && accepts !== passed) {
          if (!accepts(data)) break;
          if (typeof data !== 'object' && typeof data !== 'function') passed = accepts;
        }
        const result = target === undefined ? call(data) : call(target, data);
        if (result !== undefined && isThenable(result)) {
          follow(step.receiver, (envelope ??= createEnvelope(tag, data)), result);
        }
      } catch (error) {
        failReceiver(step.receiver, (envelope ??= createEnvelope(tag, data)), error);
      }
    }
    // Replays read the count. As in `deliver`, one that has left since the send is in it.
    if (envelope?.sticky && step.receiver.handler.isTyped) envelope.typedTakers++;
  }
  if (step !== null) return restFrom(step, envelope ?? createEnvelope(tag, data), order);
  if (envelope !== undefined) release(envelope);
  return undefined;
}

function restFrom(step: Step, envelope: Envelope, order: number): Rest {
  const { receiver, receivers, previous } = step;
  envelope.order = order;
  // For a sticky event, `callSteps` has counted them.
  for (let earlier = previous; earlier !== null && !envelope.sticky; earlier = earlier.previous) {
    if (earlier.receiver.handler.isTyped) envelope.typedTakers++;
  }
  const from = receivers[0] === receiver ? 0 : receivers.indexOf(receiver);
  return { envelope, receivers, from, isAccepted: previous !== null };
}
