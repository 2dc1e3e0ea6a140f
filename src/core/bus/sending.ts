import { eventOf } from '../delivery/carried-event.js';
import { completionOf, createEnvelope, detailsOf, type Envelope } from '../delivery/envelope.js';
import { readHeaders, type EventHeaders } from '../delivery/headers.js';
import { runHooks } from '../delivery/hooks.js';
import type { ReceiverHost } from '../delivery/receiver.js';
import { fail, isFirstWarning, warn } from '../delivery/report.js';
import { isThenable } from '../support/promises.js';

/** The last argument of every way to send. */
export interface SendOptions {
  /** Text that travels with the event, also across bridges and stores. */
  headers?: EventHeaders | undefined;
  /** A database transaction, in which a store keeps the event for durable handlers. */
  transaction?: unknown;
}

interface Sending extends ReceiverHost {
  next(envelope: Envelope): void;
}

/** Sends an event of this program's own, which nobody awaits. */
export function publish(bus: Sending, envelope: Envelope, options?: SendOptions): void {
  if (options !== undefined) addOptions(bus, envelope, options);
  if (bus.hooks.senders.length === 0) bus.next(envelope);
  else publishInHooks(bus, envelope);
}

/** With `collects`, it resolves with the handlers' results. */
export function publishAndWait(
  bus: Sending,
  envelope: Envelope,
  options: SendOptions | undefined,
  collects = false,
): Promise<unknown> {
  if (options !== undefined) addOptions(bus, envelope, options);
  if (bus.hooks.senders.length > 0) return awaitEventInHooks(bus, envelope, collects);
  const completion = completionOf(envelope, collects);
  bus.next(envelope);
  return completion;
}

function awaitEventInHooks(bus: Sending, envelope: Envelope, collects: boolean): Promise<unknown> {
  const sent = awaitInHooks(bus, envelope, (each) => {
    const completion = completionOf(each, collects);
    bus.next(each);
    return completion;
  });
  // Where a hook has kept the event back, there are no results.
  return collects ? sent.then((results) => results ?? []) : sent;
}

/** Whatever the hooks return or throw, the sender gets a promise of it. */
export function awaitInHooks(
  bus: ReceiverHost,
  envelope: Envelope,
  send: (envelope: Envelope) => Promise<unknown>,
): Promise<unknown> {
  return new Promise((resolve) => resolve(sendInHooks(bus, envelope, send)));
}

function publishInHooks(bus: Sending, envelope: Envelope): void {
  const result = sendInHooks(bus, envelope, (each) => bus.next(each));
  if (!isThenable(result)) return;
  // The sender does not wait for an async hook, so `drain` and `onError` stand in for it.
  const work = bus.activity.open('send hook');
  const sent = Promise.resolve(result);
  for (const listener of bus.hooks.onDelay) listener(sent);
  void sent
    .catch((error) => fail(bus, envelope, 'send hook', error))
    .then(() => bus.activity.close(work));
}

function sendInHooks(
  bus: ReceiverHost,
  envelope: Envelope,
  send: (envelope: Envelope) => unknown,
): unknown {
  const { tag, data, sticky, awaiting } = envelope;
  const details = detailsOf(envelope);
  let tries = 0;
  return runHooks(bus.hooks.senders, eventOf(envelope), undefined, () => {
    details.headers &&= readHeaders(details.headers);
    // An envelope is delivered once, and a hook may call `next` again.
    return send(
      tries++ ? createEnvelope(tag, data, sticky, awaiting, undefined, details) : envelope,
    );
  });
}

/** `forEach` and emitters pass arguments of their own, so a strange one is no error. */
function addOptions(bus: Sending, envelope: Envelope, options: SendOptions): void {
  if (typeof options !== 'object' || options === null) return;
  const { headers, transaction } = options;
  envelope.details = {
    headers: headers === undefined ? undefined : readHeaders(headers),
    transaction,
  };
  if (Object.getPrototypeOf(options) !== Object.prototype) return;
  const unknown = Object.keys(options).find((key) => key !== 'headers' && key !== 'transaction');
  if (unknown === undefined || !isFirstWarning(bus, bus, unknown)) return;
  const message = `apollo-rxbus: a send ignored the option "${unknown}"; use headers or transaction.`;
  warn(bus, { code: 'unknown-option', message, tag: envelope.tag, receiver: 'send' });
}
