import type { BusEvent } from 'apollo-rxbus';

const LONGEST = 80;

export function describeTag(tag: BusEvent['tag']): string {
  return typeof tag === 'string' ? tag : tag.name;
}

/** Short text, made at once, so the history keeps no payload alive. */
export function describePayload(data: unknown): string {
  try {
    const text = JSON.stringify(data) ?? '';
    return text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text;
  } catch {
    return '(has no JSON form)';
  }
}
