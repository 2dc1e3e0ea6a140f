/**
 * Work that waits in a queue, and can leave it from any place. A queue is a ring of jobs, because
 * `Array.shift` is linear on large arrays.
 */
export class Job {
  previous: Job = this;
  following: Job = this;

  constructor(public run?: () => void) {}
}

/** A job with no work, which stands between the last job and the first. */
export type Queue = Job;

export function isEmpty(queue: Queue): boolean {
  return queue.following === queue;
}

export function push(queue: Queue, job: Job): void {
  job.previous = queue.previous;
  job.following = queue;
  job.previous.following = queue.previous = job;
}

export function leaveQueue(job: Job): void {
  job.previous.following = job.following;
  job.following.previous = job.previous;
  job.previous = job.following = job;
}

/** Takes the first job out and runs it. Returns `false` if there was none. */
export function runFirst(queue: Queue): boolean {
  const job = queue.following;
  if (job === queue) return false;
  leaveQueue(job);
  job.run!();
  return true;
}
