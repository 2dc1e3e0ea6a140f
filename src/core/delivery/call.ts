import { isObservable, type Observable } from 'rxjs';
import { isThenable } from '../support/promises.js';
import { IS_WORKERD } from '../support/runtime.js';
import { eventOf } from './carried-event.js';
import { release, type Envelope } from './envelope.js';
import { receiverInfoOf } from './handler.js';
import { runHooks } from './hooks.js';
import { explainAccident, isAccidental, isPending, lastValueOf } from './observables.js';
import { failReceiver, inboxOf, isFiltered, warnOnce, type Receiver } from './receiver.js';
import { followInRequest } from './workerd.js';

/** Calls the handler. If it returns a promise, so does this, which has yet to be followed. */
export function call(
  receiver: Receiver,
  envelope: Envelope,
  isInline: boolean,
): PromiseLike<unknown> | undefined {
  envelope.isInline = isInline;
  try {
    const result = isHooked(receiver)
      ? callInHooks(receiver, envelope)
      : callHandler(receiver, envelope);
    if (isThenable(result)) return result;
    keepResult(receiver, envelope, result);
  } catch (error) {
    failReceiver(receiver, envelope, error);
  } finally {
    envelope.isInline = false;
  }
  return undefined;
}

/** `call` and `follow` for a handler that `isDirect`, at a part of their cost. */
export function callDirectly(receiver: Receiver, envelope: Envelope): void {
  const { handler, target } = receiver;
  envelope.isInline = true;
  try {
    const event = handler.takesEvent ? eventOf(envelope) : undefined;
    const result = isHooked(receiver)
      ? callInHooks(receiver, envelope)
      : handler.call(target as never, envelope.data as never, event as never);
    envelope.isInline = false;
    if (result !== undefined && isPending(result)) follow(receiver, envelope, result);
  } catch (error) {
    envelope.isInline = false;
    failReceiver(receiver, envelope, error);
  }
}

/** Follows a handler's result: its failure is reported, and its sender and `drain` wait for it. */
export function follow(
  receiver: Receiver,
  envelope: Envelope,
  pending: PromiseLike<unknown> | Observable<unknown>,
  onSettled?: () => void,
): void {
  const { bus, handler } = receiver;
  const { detached } = handler.options;
  const work = bus.activity.open(handler.name);
  const finish = (result?: unknown): void => {
    // An `async` handler may return an Observable too.
    const goesOn = result !== undefined && isThenable(pending) && isObservable(result);
    if (goesOn) follow(receiver, envelope, result, onSettled);
    else keepResult(receiver, envelope, result);
    bus.activity.close(work);
    if (!goesOn) onSettled?.();
    if (!detached) release(envelope);
  };
  if (!detached) envelope.refCount++;
  const onFailure = (error: unknown): void => {
    failReceiver(receiver, envelope, error);
    finish();
  };
  const promise = Promise.resolve(
    isThenable(pending) ? pending : subscribeTo(receiver, envelope, pending),
  );
  if (IS_WORKERD) followInRequest(receiver, envelope, promise, finish, onFailure);
  else promise.then(finish, onFailure);
}

function isHooked({ bus, handler }: Receiver): boolean {
  return bus.hooks.receivers.length > 0 && handler.kind !== 'link';
}

function callHandler(receiver: Receiver, envelope: Envelope): unknown {
  const { bus, handler, target } = receiver;
  const { type, take } = handler.options;
  if (type === 'sticky-remove') bus.sticky.removeIfStored(envelope.original ?? envelope);
  const event = handler.takesEvent ? eventOf(envelope) : undefined;
  const call = isFiltered(receiver) ? handler.call : handler.callUnfiltered;
  let result: unknown;
  try {
    result = call(target as never, envelope.data as never, event as never);
  } finally {
    if (++receiver.calls === take) receiver.unsubscribe();
  }
  return result === undefined ? result : subscribeIfObservable(receiver, envelope, result, target);
}

/** `follow` would do the same, but outside the hooks. */
function subscribeIfObservable(
  receiver: Receiver,
  envelope: Envelope,
  result: unknown,
  target: object | undefined,
): unknown {
  if (isObservable(result)) return subscribeTo(receiver, envelope, result, target);
  if (receiver.bus.hooks.receivers.length === 0 || !isThenable(result)) return result;
  return Promise.resolve(result).then((value) =>
    subscribeIfObservable(receiver, envelope, value, target),
  );
}

/** A promise of the Observable's last value. Unbinding ends it. */
function subscribeTo(
  receiver: Receiver,
  envelope: Envelope,
  source: Observable<unknown>,
  target = receiver.target,
): Promise<unknown> | undefined {
  if (isAccidental(source, target)) {
    warnOnce(receiver, envelope.tag, 'observable-ignored', explainAccident(receiver.handler.name));
    return undefined;
  }
  const streams = (inboxOf(receiver).streams ??= new Set());
  let drop: () => void;
  return lastValueOf(source, (stop) => {
    drop = () => {
      envelope.outcome = 'dropped';
      stop();
    };
    streams.add(drop);
  }).finally(() => streams.delete(drop));
}

function callInHooks(receiver: Receiver, envelope: Envelope): unknown {
  const { bus, handler, target } = receiver;
  // A hook may call `next` later, when the turn is over and the receiver may have left.
  const action = (): unknown => {
    if (receiver.isClosed) return void (envelope.outcome = 'dropped');
    return bus.turns.isBusy ? callHandler(receiver, envelope) : bus.turns.runNow(action);
  };
  return runHooks(bus.hooks.receivers, eventOf(envelope), receiverInfoOf(handler, target!), action);
}

function keepResult(receiver: Receiver, { completion }: Envelope, result: unknown): void {
  if (completion?.results?.has(receiver)) completion.results.set(receiver, result);
}
