import type { Subject } from 'rxjs';
import { checkSignal, onAbort } from '../support/abort.js';
import { checkDuration, checkTag, readOptions } from '../support/arguments.js';
import { closeCall, openCall, type Activity } from '../delivery/activity.js';
import { completionOf, createEnvelope, eventOf, release } from '../delivery/envelope.js';
import type { Handler } from '../delivery/handler.js';
import { admit, type Limit } from '../delivery/limits.js';
import type { Reporting } from '../delivery/report.js';
import { runInOrder } from '../delivery/turns.js';
import type { BusEvent } from '../event.js';
import { isThenable, startTimeout } from '../support/promises.js';
import { RequestError } from './request-error.js';

export interface RequestOptions {
  /** Milliseconds to wait for the answer, or `Infinity`. Default 30,000. */
  timeout?: number | undefined;
  signal?: AbortSignal | undefined;
}

interface Responder {
  readonly handler: Handler;
  readonly target: object;
  /** Rejects each request that it is working on. */
  readonly openRequests: Set<(code: 'unbound') => void>;
}

/**
 * Passes a request on when no responder is here; gives `undefined` if it has nowhere to go.
 * `finished` holds what to call once the caller stops waiting, for whatever reason.
 */
export type AskElsewhere = (
  event: BusEvent,
  timeout: number,
  finished: (() => void)[],
) => Promise<unknown> | undefined;

export interface Requests extends Reporting, Activity {
  readonly nestedLimit: Limit;
  readonly responders: Map<string, Responder>;
  /** The tag of each responder that comes or goes. */
  readonly responderChanges: Subject<string>;
  askElsewhere?: AskElsewhere | undefined;
}

/** Makes `handler` its tag's responder, until the returned function is called. */
export function respond(bus: Requests, handler: Handler, target: object): () => void {
  const tag = handler.tags[0] as string;
  const rival = bus.responders.get(tag)?.handler;
  if (rival) {
    throw new Error(`apollo-rxbus: ${handler.name} and ${rival.name} both respond to "${tag}"`);
  }
  const openRequests: Responder['openRequests'] = new Set();
  bus.responders.set(tag, { handler, target, openRequests });
  bus.responderChanges.next(tag);
  return () => {
    bus.responders.delete(tag);
    bus.responderChanges.next(tag);
    for (const giveUp of openRequests) giveUp('unbound');
  };
}

export function request(
  bus: Requests,
  tag: string,
  data: unknown,
  options?: RequestOptions,
  origin?: object,
): Promise<unknown> {
  checkTag(tag);
  const { timeout = 30_000, signal } = readOptions(options, {
    timeout: checkDuration,
    signal: checkSignal,
  });
  const envelope = createEnvelope(tag, data, false, origin);
  const answer = completionOf(envelope, 'first');
  if (bus.busy && !admit(bus, envelope, bus.nestedLimit, bus.nestedSends++)) {
    release(envelope);
    return answer;
  }

  const { resolve, reject } = envelope.completion!;
  const giveUp = (code: RequestError['code'], cause?: { cause: unknown }): void =>
    reject(new RequestError(code, tag, cause));
  const timer = startTimeout(() => giveUp('timeout'), timeout);
  const finished = [(): void => clearTimeout(timer)];
  if (signal) finished.push(onAbort(signal, () => giveUp('aborted', { cause: signal.reason })));

  // In order with sends, so that the responder has seen what its caller sent before asking.
  runInOrder(bus, () => {
    if (signal?.aborted) return;
    const { handler, target, openRequests } = bus.responders.get(tag) ?? {};
    openRequests?.add(giveUp);
    finished.push(() => openRequests?.delete(giveUp));
    try {
      const event = eventOf(envelope);
      const result = handler
        ? handler.call(target as never, data as never, event as never)
        : (bus.askElsewhere?.(event, timeout, finished) ?? giveUp('no-responder'));
      // An answer given at once stands, even if its responder is unbound straight after.
      if (!isThenable(result)) return resolve(result);
      const settled = Promise.resolve(result).then(resolve, reject);
      if (!handler) return;
      const open = openCall(bus, handler.name);
      void settled.then(() => closeCall(bus, open));
    } catch (error) {
      reject(error);
    }
  });
  return answer.finally(() => {
    for (const action of finished) action();
  });
}
