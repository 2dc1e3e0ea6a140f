import { isThenable } from '../support/promises.js';
import { closeCall, openCall } from './activity.js';
import { eventOf, release, type Envelope } from './envelope.js';
import { failReceiver, type Receiver } from './receiver.js';

/** Calls the handler. If it returns a promise, so does this, which has yet to be followed. */
export function call(
  receiver: Receiver,
  envelope: Envelope,
  isInline: boolean,
): PromiseLike<unknown> | undefined {
  const { bus, handler, target } = receiver;
  const { tag, data, original = envelope } = envelope;
  if (handler.options.type === 'sticky-remove' && bus.stickyValues.get(tag) === original) {
    bus.removeSticky(tag);
  }
  envelope.isInline = isInline;
  try {
    const event = handler.takesEvent ? eventOf(envelope) : undefined;
    const result = handler.call(target as never, data as never, event as never);
    if (isThenable(result)) return result;
  } catch (error) {
    failReceiver(receiver, envelope, error);
  } finally {
    envelope.isInline = false;
    if (++receiver.calls === handler.options.take) receiver.unsubscribe();
  }
  return undefined;
}

/** Follows a handler's promise: its failure is reported, and its sender and `drain` wait for it. */
export function follow(
  receiver: Receiver,
  envelope: Envelope,
  promise: PromiseLike<unknown>,
  onSettled?: () => void,
): void {
  const { bus, handler } = receiver;
  const open = openCall(bus, handler.name);
  const finish = (): void => {
    closeCall(bus, open);
    onSettled?.();
    release(envelope);
  };
  envelope.holds++;
  Promise.resolve(promise).then(finish, (error) => {
    failReceiver(receiver, envelope, error);
    finish();
  });
}
