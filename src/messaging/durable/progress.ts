import { messageOf } from '../bridge/errors.js';
import type { Delivery } from './store.js';

/**
 * A crash ends every event under way, and does not tell which one caused it.
 *
 * - `suspect`: it was under way in one. A name tries its suspects one at a time.
 * - `prime-suspect`: that ended in a crash too. It is tried with nothing else in the process.
 * - `guilty`: so did that. Only now can crashes park it.
 */
export type Suspicion = 'none' | 'suspect' | 'prime-suspect' | 'guilty';

/** What has happened to an event for one name. */
export interface Progress {
  /** Those that were begun. A lease that ended before the handler's call is none. */
  readonly attempts: number;
  readonly suspicion: Suspicion;
}

interface Note extends Progress {
  /** The `count` of the delivery that wrote it. */
  readonly count: number;
  readonly error?: { readonly name: string; readonly message: string };
}

const NO_NOTE: Note = { count: 0, attempts: 0, suspicion: 'none' };
const LONGEST_ERROR = 2000;

export function progressOf({ count, note }: Delivery): Progress {
  const { count: noted, attempts, suspicion } = readNote(note);
  // A suspect's attempt is noted before it begins. Any other leaves no note only by crashing.
  const hasCrashed = suspicion === 'none' && count > noted + 1;
  return hasCrashed ? { attempts: attempts + 1, suspicion: 'suspect' } : { attempts, suspicion };
}

export function writeNote({ count }: Delivery, progress: Progress, failure?: Error): string {
  const error = failure && {
    name: String(failure.name),
    message: String(failure.message).slice(0, LONGEST_ERROR),
  };
  return JSON.stringify({ count, ...progress, error });
}

/** The name and message of the failure that parked an event. */
export function errorIn(note: string | undefined): Error {
  const { name = 'Error', message = 'unknown' } = readNote(note).error ?? {};
  return Object.assign(new Error(message), { name });
}

export function toError(failure: unknown): Error {
  if (failure instanceof Error) return failure;
  try {
    return new Error(messageOf(failure));
  } catch {
    return new Error('a value that has no text was thrown');
  }
}

function readNote(note: string | undefined): Note {
  return note === undefined ? NO_NOTE : (JSON.parse(note) as Note);
}
