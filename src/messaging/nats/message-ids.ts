import type { Msg } from '@nats-io/nats-core';
import { isWrittenByBridge } from '../bridge/wire/message.js';
import { randomToken } from './context.js';

/** Begins the id of an event that its sender did not handle. No durable name can begin with it. */
const UNHANDLED = '+';

/** After the durable name: 64 bits in base 36, which older releases did not pad, and a count. */
const OWN_SUFFIX = /^(?:[0-3][0-9a-z]{12}|[0-9a-z]{10,12})\.[1-9]\d*$/;

/** Makes the ids by which the stream drops resends, and a durable name knows its own events. */
export function messageIds(durable: string): (isUnhandled: boolean) => string {
  const prefix = `${durable}.${randomToken().padStart(13, '0')}.`;
  let count = 0;
  return (isUnhandled) => `${isUnhandled ? UNHANDLED : ''}${prefix}${++count}`;
}

/** `handled` and `own` were both sent under this durable name; only the first was handled there. */
export function senderOf(message: Msg, durable: string): 'handled' | 'own' | 'other' {
  const id = message.headers?.get('Nats-Msg-Id') ?? '';
  const isUnhandled = id.startsWith(UNHANDLED);
  const prefix = `${isUnhandled ? UNHANDLED : ''}${durable}.`;
  // Another publisher's ids may begin with the same word, as in `billing.invoice.7`.
  const isOwn =
    id.startsWith(prefix) &&
    OWN_SUFFIX.test(id.slice(prefix.length)) &&
    isWrittenByBridge(message.string());
  if (!isOwn) return 'other';
  return isUnhandled ? 'own' : 'handled';
}
