/**
 * A place in a queue, which can leave it at any time. A queue is a ring of links, because
 * `Array.shift` is linear on large arrays, and a `Set` is slow to add to.
 */
export interface Link<T> {
  previous: Link<T>;
  following: Link<T>;
  value: T;
}

/** A link with no value, which stands between the last and the first. */
export type Queue<T> = Link<T>;

/** It is handed its own link, so that one function can serve many. */
export type Job = (link: never) => void;

export function createLink<T>(value: T): Link<T> {
  const link = { previous: undefined, following: undefined, value } as unknown as Link<T>;
  return (link.previous = link.following = link);
}

export function createQueue<T>(): Queue<T> {
  return createLink(undefined as T);
}

export function isEmpty<T>(queue: Queue<T>): boolean {
  return queue.following === queue;
}

export function valuesOf<T>(queue: Queue<T>): T[] {
  const values: T[] = [];
  for (let link = queue.following; link !== queue; link = link.following) values.push(link.value);
  return values;
}

export function push<T>(queue: Queue<T>, link: Link<T>): Link<T> {
  link.previous = queue.previous;
  link.following = queue;
  return (link.previous.following = queue.previous = link);
}

export function leaveQueue<T>(link: Link<T>): void {
  link.previous.following = link.following;
  link.following.previous = link.previous;
  link.previous = link.following = link;
}

/** Takes the first job out and runs it. Returns `false` if there was none. */
export function runFirst(queue: Queue<Job>): boolean {
  const link = queue.following;
  if (link === queue) return false;
  leaveQueue(link);
  link.value(link as never);
  return true;
}
