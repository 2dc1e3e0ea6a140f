import { callDirectly, follow } from '../delivery/call.js';
import { createEnvelope, release, type Envelope } from '../delivery/envelope.js';
import { isPending } from '../delivery/observables.js';
import { failReceiver, type Receiver } from '../delivery/receiver.js';
import type { Tag } from '../event.js';
import { isMerelyChoosing } from './choice.js';
import type { Step } from './steps.js';

// Most sends need only plain calls. A sticky, awaited or nested one brings its envelope. For the
// others none is made, unless a handler fails or returns a promise, or `deliver` has to go on.

/** Where `deliver` is to go on. */
export interface Rest {
  readonly envelope: Envelope;
  readonly receivers: readonly Receiver[];
  readonly from: number;
  readonly isAccepted: boolean;
}

/** A send on the shortcut, as the rare cases need to see it. */
interface Send {
  readonly tag: Tag;
  readonly data: unknown;
  /** The bus's `order` when it began. */
  readonly order: number;
  readonly envelope: Envelope | undefined;
}

/** What became of a step that was more than a call which returned nothing. */
type Ending = 'uncalled' | 'needs event' | 'pending' | 'threw';

/**
 * Calls receivers up to one that refuses the payload or may have to wait, or until
 * somebody comes or goes. Kept short, with all that is rare elsewhere, so that the engine inlines it.
 */
export function callSteps(
  bus: { readonly order: number },
  first: Step | null,
  tag: Tag,
  data: unknown,
  envelope: Envelope | undefined,
): Rest | undefined {
  const { order } = bus;
  for (let step = first; step !== null; step = step.next) {
    const { call, target, test } = step;
    let ending: Ending;
    let result: unknown;
    try {
      if (bus.order !== order || (test !== undefined && !test(data))) {
        if (bus.order === order && isMerelyChoosing(step, data)) continue;
        ending = 'uncalled';
      } else if (call === undefined) {
        ending = 'needs event';
      } else {
        result = target === undefined ? call(data) : call(target, data);
        if (result === undefined || !isPending(result)) continue;
        ending = 'pending';
      }
    } catch (error) {
      result = error;
      ending = 'threw';
    }
    const rest = finishStep({ tag, data, order, envelope }, step, ending, result);
    if (rest) return rest;
  }
  if (envelope !== undefined) finish(first, envelope);
  return undefined;
}

/** Returns nothing if the shortcut may go on. */
function finishStep(send: Send, step: Step, ending: Ending, result: unknown): Rest | undefined {
  const { receiver, receivers } = step;
  const envelope = send.envelope ?? createEnvelope(send.tag, send.data);
  if (ending === 'needs event') callDirectly(receiver, envelope);
  if (ending === 'pending') follow(receiver, envelope, result as never);
  if (ending === 'threw') failReceiver(receiver, envelope, result);
  // Later steps must share the envelope, for it holds the event's id.
  const mayGoOn = send.envelope ? !envelope.isStopped : step.next === null;
  if (ending !== 'uncalled' && mayGoOn) return undefined;

  const last = ending === 'uncalled' ? step.previous : step;
  for (let each = last; each !== null; each = each.previous) countTaker(each, envelope);
  envelope.order = send.order;
  const from = last === null ? 0 : receivers.indexOf(last.receiver) + 1;
  return { envelope, receivers, from, isAccepted: last !== null };
}

function finish(first: Step | null, envelope: Envelope): void {
  // Replays read the count.
  for (let step = first; envelope.sticky && step !== null; step = step.next) {
    countTaker(step, envelope);
  }
  release(envelope);
}

function countTaker({ receiver }: Step, envelope: Envelope): void {
  if (receiver.handler.isTyped) envelope.typedTakers++;
}
