import { check, quoteTag, type Receiver } from '../../core/internal.js';
import type { ReaderContext } from './context.js';
import { FollowUps } from './follow-ups.js';
import type { StoredEvent } from './format.js';
import { LONGEST_TIMER } from './options.js';
import { defaultDelay } from './retry.js';
import { toError } from './progress.js';
import type { Subscription } from './subscription.js';

/** How one attempt ended. */
export type Verdict =
  | { readonly kind: 'done' }
  /** The handler did not have it, or was unbound meanwhile. That costs no attempt. */
  | { readonly kind: 'untried'; readonly delay: number }
  | { readonly kind: 'failed'; readonly error: unknown }
  /** Trying again would not help. */
  | { readonly kind: 'invalid'; readonly error: Error };

/** About how long an event for another process waits, in ms. It varies, so that no two fall in step. */
const PASSING_DELAY = 100;

/** Gives a stored event to its name's handler. Rejects only if the store fails. */
export async function attempt(
  context: ReaderContext,
  subscription: Subscription,
  text: string,
  number: number,
): Promise<Verdict> {
  let event: StoredEvent;
  try {
    event = context.format.read(text);
  } catch (error) {
    return unreadable(error);
  }
  if (await subscription.isWantedElsewhere(event.tag)) {
    return { kind: 'untried', delay: PASSING_DELAY * (0.5 + Math.random()) };
  }

  const { timeout } = context.settings;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const timedOut = new Promise<Verdict>((resolve) => {
    const fail = (): void => {
      const message = `apollo-rxbus: "${subscription.name}" has not finished after ${timeout} ms`;
      resolve({ kind: 'failed', error: new Error(message) });
    };
    if (timeout <= LONGEST_TIMER) timer = setTimeout(fail, timeout);
  });
  const verdict = await Promise.race([call(context, subscription, event, number), timedOut]);
  clearTimeout(timer);
  return verdict;
}

async function call(
  context: ReaderContext,
  subscription: Subscription,
  event: StoredEvent,
  attempt: number,
): Promise<Verdict> {
  const { port, format } = context;
  let data: unknown;
  try {
    ({ data } = await format.checkedDataOf(event));
  } catch (error) {
    return unreadable(error);
  }
  const tag = format.tagOf(event);
  const { receiver, isByPattern } = subscription.receiverFor(tag);
  if (!receiver) return { kind: 'untried', delay: 0 };

  const followUps = new FollowUps();
  const carried = { id: event.id, headers: event.headers, attempt };
  try {
    const outcome = await port.deliverStored([receiver], tag, data, carried, (deliver) =>
      followUps.run(deliver),
    );
    await followUps.whenStored();
    if (outcome === 'handled') return { kind: 'done' };
    if (outcome === 'dropped' || receiver.isClosed) return { kind: 'untried', delay: 0 };
  } catch (error) {
    return { kind: 'failed', error };
  }
  if (isByPattern || skipsMismatches(context, receiver)) return { kind: 'done' };
  const refusal = `the parameter of ${receiver.handler.name} refuses the payload of ${quoteTag(tag)}`;
  return { kind: 'invalid', error: new TypeError(`apollo-rxbus: ${refusal}`) };
}

function skipsMismatches({ port }: ReaderContext, { handler }: Receiver): boolean {
  return (handler.options.mismatch ?? port.settings().mismatch) === 'skip';
}

function unreadable(cause: unknown): Verdict {
  const message = `apollo-rxbus: cannot read a stored event: ${toError(cause).message}`;
  return { kind: 'invalid', error: new Error(message, { cause }) };
}

/** A fault in the user's `delay` is reported, and does not cost the event its retry. */
export function delayAfter({ settings, report }: ReaderContext, attempt: number): number {
  try {
    const delay = settings.delay(attempt);
    check(typeof delay === 'number' && delay >= 0, "retry.delay's result", 'a number, 0 or more');
    return Math.min(delay, LONGEST_TIMER);
  } catch (error) {
    report(error);
    return defaultDelay(attempt);
  }
}
