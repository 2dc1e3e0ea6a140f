import { RequestError } from '../../../core/index.js';
import { messageOf } from '../errors.js';
import type { Reply } from '../wire/message.js';

/** What is left of a failure that cannot travel whole. Any serializer can write it. */
export function summarize(failure: unknown): { name: string; message: string } {
  return { name: failure instanceof Error ? failure.name : 'Error', message: messageOf(failure) };
}

/** What a caller gets for a reply that is not a result. */
export function failureIn(
  outcome: Exclude<Reply['outcome'], 'result'>,
  payload: unknown,
  tag: string,
): unknown {
  if (outcome !== 'thrown' && outcome !== 'error') return new RequestError(outcome, tag);
  let failure = payload;
  if (outcome === 'error') {
    const { name, message } = Object(payload) as Record<string, unknown>;
    failure = Object.defineProperty(new Error(String(message)), 'name', { value: String(name) });
  }
  // The message stays the responder's own, so that code need not know where the responder is.
  if (failure instanceof Error && !('tag' in failure)) {
    Object.defineProperty(failure, 'tag', { value: tag, writable: true, configurable: true });
    failure.stack = `${failure.stack}\n    at the remote responder of "${tag}"`;
  }
  return failure;
}
