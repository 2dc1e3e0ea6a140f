import { Subject } from 'rxjs';
import { checkSignal, onAbort } from '../abort.js';
import { checkDuration, checkTag, readOptions } from '../arguments.js';
import type { Worker } from '../delivery/activity.js';
import { Completion } from '../delivery/completion.js';
import { Envelope } from '../delivery/envelope.js';
import type { Handler } from '../delivery/handler.js';
import type { Services } from '../delivery/services.js';
import type { BusEvent } from '../event.js';
import { isThenable, startTimeout } from '../promises.js';
import { RequestError } from './request-error.js';

export interface RequestOptions {
  /** Milliseconds to wait for the answer, or `Infinity`. Default 30,000. */
  timeout?: number | undefined;
  signal?: AbortSignal | undefined;
}

interface Responder extends Worker {
  readonly handler: Handler;
  target: object | undefined;
  /** Rejects each request that it is working on. */
  readonly open: Set<(code: 'unbound') => void>;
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

const RULES = { timeout: checkDuration, signal: checkSignal };

/** The responders of a bus, and the requests to them. */
export class Requests {
  readonly responders = new Map<string, Responder>();
  /** The tag of each responder that comes or goes. */
  readonly responderChanges = new Subject<string>();
  askElsewhere: AskElsewhere | undefined;
  readonly #services: Services;

  constructor(services: Services) {
    this.#services = services;
  }

  /** Makes `handler` its tag's responder, until the returned function is called. */
  respond(handler: Handler, target: object): () => void {
    const tag = handler.tags[0] as string;
    const rival = this.responders.get(tag)?.handler;
    if (rival) {
      throw new Error(`apollo-rxbus: ${handler.name} and ${rival.name} both respond to "${tag}"`);
    }
    const responder: Responder = { handler, target, open: new Set(), openCalls: 0 };
    this.responders.set(tag, responder);
    this.responderChanges.next(tag);
    return () => {
      responder.target = undefined;
      this.responders.delete(tag);
      this.responderChanges.next(tag);
      for (const giveUp of responder.open) giveUp('unbound');
    };
  }

  request(tag: string, data: unknown, options?: RequestOptions, origin?: object): Promise<unknown> {
    checkTag(tag);
    const { timeout = 30_000, signal } = readOptions(options, RULES);
    const { turns, nestedLimit } = this.#services;
    const envelope = new Envelope(tag, data, false, origin);
    const answer = new Completion('first', tag);
    envelope.completion = answer;
    if (turns.busy && !nestedLimit.admits(envelope, turns.nestedSends++)) {
      answer.release();
      return answer.promise;
    }

    const giveUp = (code: RequestError['code'], cause?: { cause: unknown }): void =>
      answer.reject(new RequestError(code, tag, cause));
    const timer = startTimeout(() => giveUp('timeout'), timeout);
    const finished = [(): void => clearTimeout(timer)];
    if (signal) finished.push(onAbort(signal, () => giveUp('aborted', { cause: signal.reason })));

    // In order with sends, so that the responder has seen what its caller sent before asking.
    turns.runInOrder(() => {
      if (signal?.aborted) return;
      const responder = this.responders.get(tag);
      responder?.open.add(giveUp);
      finished.push(() => responder?.open.delete(giveUp));
      try {
        const { event } = envelope;
        const result = responder
          ? responder.handler.call(responder.target as never, data as never, event as never)
          : (this.askElsewhere?.(event, timeout, finished) ?? giveUp('no-responder'));
        // An answer given at once stands, even if its responder is unbound straight after.
        if (!isThenable(result)) return answer.resolve(result);
        const settled = Promise.resolve(result).then(answer.resolve, answer.reject);
        if (responder) this.#noteAtWork(responder, settled);
      } catch (error) {
        answer.reject(error);
      }
    });
    return answer.promise.finally(() => {
      for (const action of finished) action();
    });
  }

  #noteAtWork(responder: Responder, until: Promise<void>): void {
    const { activity } = this.#services;
    activity.begin(responder);
    void until.then(() => activity.end(responder));
  }
}
