import { rawOf, type Tag } from '../../core/internal.js';

// All that is shown becomes short text at once, so that the history keeps no payload alive.

const LONGEST = 160;
const DEEPEST = 3;

/** One line, with nothing in it that a terminal would obey. */
export function asText(text: string, longest = LONGEST): string {
  const escape = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  // Through an array, as a slice would keep the whole string alive.
  const head = [...text.slice(0, longest)].join('');
  return head.replace(/[\p{Cc}\p{Bidi_Control}]/gu, escape) + (text.length > longest ? '…' : '');
}

export function describeTag(tag: Tag): string {
  return asText(typeof tag === 'string' ? tag : tag.name);
}

export function describeError(error: unknown): string {
  try {
    if (error instanceof Error) return asText(`${error.name}: ${error.message}`, 2 * LONGEST);
  } catch {
    // Described as any other value.
  }
  return describeValue(error);
}

/** Runs no getter and no `toJSON`, and reads no more than it shows. */
export function describeValue(value: unknown): string {
  if (value === undefined) return '';
  let text = '';
  try {
    for (const piece of piecesOf(value, [])) if ((text += piece).length > LONGEST) break;
  } catch {
    text += '(unreadable)';
  }
  return asText(text);
}

function* piecesOf(given: unknown, parents: readonly object[]): Generator<string, void, void> {
  if (typeof given === 'string') return yield JSON.stringify(given.slice(0, LONGEST + 1));
  if (typeof given === 'function') return yield '(function)';
  if (typeof given !== 'object' || given === null) return yield String(given);
  // Reading through Vue's proxy would add to the sender's dependencies.
  const value = rawOf(given);
  if (parents.includes(value)) return yield '(cycle)';
  if (value instanceof Date) return yield isNaN(+value) ? 'Invalid Date' : value.toISOString();
  if (value instanceof Error) return yield describeError(value);

  const name = (Object.getPrototypeOf(value) as object | null)?.constructor?.name ?? 'Object';
  if (ArrayBuffer.isView(value)) return yield `${name}(${value.byteLength} bytes)`;
  if (value instanceof Map || value instanceof Set) return yield `${name}(${value.size})`;
  if (value instanceof Event || value instanceof EventTarget) return yield name;
  const isArray = Array.isArray(value);
  yield isArray ? '[' : name === 'Object' ? '{' : `${name} {`;
  if (parents.length >= DEEPEST) yield '…';
  else yield* membersOf(value, [...parents, value]);
  yield isArray ? ']' : '}';
}

function* membersOf(value: object, parents: readonly object[]): Generator<string, void, void> {
  let separator = '';
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    yield typeof key === 'string' ? `${separator}${key.slice(0, LONGEST)}: ` : separator;
    separator = ', ';
    const member = Object.getOwnPropertyDescriptor(value, key);
    if (member?.get) yield '(getter)';
    else yield* piecesOf(member?.value, parents);
  }
}
