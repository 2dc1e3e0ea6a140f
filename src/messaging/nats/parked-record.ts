import { messageOf } from '../bridge/errors.js';

const FORMAT_VERSION = 1;

/** The second is short enough for the room that every message leaves for headers. */
const MESSAGE_LENGTHS = { usual: 2000, tight: 12 };

export interface ParkedRecord {
  /** The event's message, unchanged. */
  readonly text: string;
  readonly error: Error;
}

/** Two lines: why the event is parked, and its message. */
export function writeParked(text: string, reason: unknown, maxBytes: number): string {
  const failures: unknown[] = reason instanceof AggregateError ? reason.errors : [reason];
  const name = failures[0] instanceof Error ? String(failures[0].name) : 'Error';
  const message = failures.map(describe).join('; ');
  const record = (length: number): string => {
    const error = { name: name.slice(0, length), message: message.slice(0, length) };
    return `${JSON.stringify({ v: FORMAT_VERSION, error })}\n${text}`;
  };
  const usual = record(MESSAGE_LENGTHS.usual);
  return new TextEncoder().encode(usual).length <= maxBytes ? usual : record(MESSAGE_LENGTHS.tight);
}

export function readParked(body: string): ParkedRecord {
  const [head = '', text] = body.split('\n');
  const { v, error } = Object(JSON.parse(head)) as { v?: unknown; error?: Partial<Error> };
  if (v !== FORMAT_VERSION || !text) {
    throw new Error(`it is not a parked event of format version ${FORMAT_VERSION}`);
  }
  const { name = 'Error', message = '' } = error ?? {};
  const revived = Object.defineProperties(new Error(message), {
    name: { value: name, writable: true, configurable: true },
    // Its own would point at this function.
    stack: { value: `${name}: ${message}`, writable: true, configurable: true },
  });
  return { text, error: revived };
}

/** A handler can throw anything, even what has no text. */
function describe(failure: unknown): string {
  try {
    return messageOf(failure);
  } catch {
    return typeof failure;
  }
}
