import { quoteTag, type Tag } from '../../core/internal.js';

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function cannotSend(tag: Tag, cause: unknown): Error {
  const what = tag ? quoteTag(tag) : 'a message';
  return new Error(`apollo-rxbus: cannot send ${what}: ${messageOf(cause)}`, { cause });
}

export function dropped(tag: Tag, cause: unknown): Error {
  const what = tag ? `an incoming ${quoteTag(tag)}` : 'an incoming message';
  return new Error(`apollo-rxbus: dropped ${what}: ${messageOf(cause)}`, { cause });
}

export function ignored(field: string, tag: Tag, cause: unknown): Error {
  const reason = messageOf(cause).replace('apollo-rxbus: ', '');
  const message = `apollo-rxbus: ignored the ${field} of an incoming ${quoteTag(tag)}: ${reason}`;
  return new Error(message, { cause });
}

export function linkClosed(): Error {
  return new Error('the link is closed');
}
