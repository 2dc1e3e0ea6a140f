import type { Msg } from '@nats-io/nats-core';
import { randomToken } from './context.js';

/** Begins the id of an event that its sender did not handle. No durable name can begin with it. */
const UNHANDLED = '+';

/** Makes the ids by which the stream drops resends, and a durable name knows its own events. */
export function messageIds(durable: string): (isUnhandled: boolean) => string {
  const prefix = `${durable}.${randomToken()}.`;
  let count = 0;
  return (isUnhandled) => `${isUnhandled ? UNHANDLED : ''}${prefix}${++count}`;
}

/** `handled` and `own` were both sent under this durable name; only the first was handled there. */
export function senderOf(message: Msg, durable: string): 'handled' | 'own' | 'other' {
  const id = message.headers?.get('Nats-Msg-Id') ?? '';
  if (id.startsWith(`${durable}.`)) return 'handled';
  return id.startsWith(`${UNHANDLED}${durable}.`) ? 'own' : 'other';
}
