import type { OutgoingEvent } from '../durable/store.js';
import { isClassName } from '../durable/tags.js';

/** The longest event, in characters. A reader holds `concurrency` of them. */
export const MAX_LENGTH = 2 ** 23;

/** What the statement that stores events takes for each. */
export interface EventRow {
  /** The job's id. `null` has it made from `key`, so that a second write of the event conflicts. */
  readonly id: string | null;
  readonly key: string;
  readonly tag: string;
  readonly is_class: boolean;
  readonly body: string;
  /** If given, no other queue gets it. */
  readonly queues: string[] | undefined;
}

/** Throws for what would fail the statement, and with it other events or the user's transaction. */
export function toRow({ id, tag, text, mayRepeat, names }: OutgoingEvent): EventRow {
  if (text.length > MAX_LENGTH) {
    throw new RangeError(`it is too large: ${text.length} characters, of at most ${MAX_LENGTH}`);
  }
  if (/[\0\p{Surrogate}]/u.test(tag)) throw new TypeError('PostgreSQL cannot hold its tag as text');
  const jobId = mayRepeat ? null : ascendingId();
  return {
    id: jobId,
    key: JSON.stringify(id),
    tag,
    is_class: isClassName(tag),
    body: text,
    queues: names?.map(queueOf),
  };
}

let lastStamp = 0;

/** pg-boss orders jobs of the same instant by id, and PGlite's clock shows only milliseconds. */
function ascendingId(): string {
  lastStamp = Math.max(lastStamp + 1, Date.now() * 1000);
  const random = crypto.randomUUID().replaceAll('-', '').slice(-18);
  return lastStamp.toString(16).padStart(14, '0') + random;
}

/** pg-boss writes the name of a queue into its SQL, and so allows few characters. */
export function queueOf(name: string): string {
  const escape = (character: string): string => `/${character.charCodeAt(0).toString(16)}/`;
  return `apollo/${name.replace(/[^\w.-]/g, escape)}`;
}

/** The patterns among a claim's tags, as regular expressions of PostgreSQL's. */
export function expressionsOf(tags: readonly string[]): string[] {
  const expressionOf = (segment: string): string => {
    if (segment === '**') return '.*';
    return segment === '*' ? '[^.]*' : segment.replace(/[\\^$*+?()[\]{}|]/g, '\\$&');
  };
  return tags
    .filter((tag) => tag.includes('*'))
    .map((tag) => `^${tag.split('.').map(expressionOf).join('\\.')}$`);
}
