import {
  check,
  readHeaders,
  type Carried,
  type CarriedEvent,
  type Tag,
} from '../../../core/internal.js';
import { ignored } from '../errors.js';
import {
  isSticky,
  type EventMessage,
  type Identity,
  type Question,
  type StickyMessage,
} from './message.js';

const MAX_ID_LENGTH = 1024;

/** This header holds the id of an event that may yet be rolled back, so that no other node stores it. */
export const IN_TRANSACTION = 'apollo-transaction';

/** The id and headers as they are now. A bus from an older copy of the package has neither. */
export function identityOf(event: CarriedEvent | undefined): Identity {
  if (event?.transaction !== undefined) event.headers[IN_TRANSACTION] = event.id;
  const headers = event?.headers;
  return { eventId: event?.id, headers: isEmpty(headers) ? undefined : { ...headers } };
}

/**
 * What an incoming event gets. A field that is bad is left out, and reported: the event
 * itself may be sound, and nodes that do not know the field deliver it too.
 */
export function identityIn(
  message: EventMessage | StickyMessage | Question,
  tag: Tag,
  link: { report(error: unknown, tag: Tag, data: unknown, origin: object): void },
): Identity {
  let eventId: string | undefined;
  let headers: Identity['headers'];
  try {
    if (message.eventId !== undefined) eventId = readId(message.eventId);
  } catch (error) {
    link.report(ignored('id', tag, error), tag, undefined, link);
  }
  try {
    if (message.headers !== undefined) headers = readHeaders(message.headers);
  } catch (error) {
    link.report(ignored('headers', tag, error), tag, undefined, link);
  }
  return { eventId: eventId ?? derivedId(message), headers };
}

/** For the bus, whose receivers may change the headers that they get. */
export function carriedOf({ eventId, headers }: Identity): Carried {
  return { id: eventId, headers: headers && { ...headers } };
}

function readId(id: unknown): string {
  const isValid = typeof id === 'string' && id !== '' && id.length <= MAX_ID_LENGTH;
  check(isValid, 'eventId', `text of 1 to ${MAX_ID_LENGTH} characters`);
  return id;
}

/** From what relays and stores leave unchanged, so that every node and redelivery has the same. */
function derivedId(message: EventMessage | StickyMessage | Question): string {
  if (message.kind === 'event') return `${message.from}:${message.seq}`;
  if (isSticky(message)) return `${message.from}:${message.time}:${message.tag}`;
  return `${message.from}:request:${message.id}`;
}

function isEmpty(headers: object | undefined): boolean {
  for (const _name in headers) return false;
  return true;
}
