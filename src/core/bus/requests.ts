import { isObservable, Subject } from 'rxjs';
import { eventOf, type CarriedEvent } from '../delivery/carried-event.js';
import { completionOf, createEnvelope, type Carried, type Envelope } from '../delivery/envelope.js';
import { receiverInfoOf, type Handler } from '../delivery/handler.js';
import { readHeaders, type EventHeaders } from '../delivery/headers.js';
import { runHooks } from '../delivery/hooks.js';
import { explainAccident, isAccidental, lastValueOf } from '../delivery/observables.js';
import { isFirstWarning, warn } from '../delivery/report.js';
import { checkSignal, onAbort } from '../support/abort.js';
import { checkDuration, checkObject, checkTag, readOptions } from '../support/arguments.js';
import { isThenable, startTimeout } from '../support/promises.js';
import type { EventSubject } from './event-subject.js';
import { RequestError } from './request-error.js';
import { awaitInHooks } from './sending.js';

export interface RequestOptions {
  /** Milliseconds to wait for the answer, or `Infinity`. Default 30,000. */
  timeout?: number | undefined;
  signal?: AbortSignal | undefined;
  /** Text that travels with the request, also across bridges. */
  headers?: EventHeaders | undefined;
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
  event: CarriedEvent,
  timeout: number,
  finished: (() => void)[],
) => Promise<unknown> | undefined;

/** A bus's responders, and the requests to them. The first release's bridge reads the fields. */
export class Requests {
  readonly responders = new Map<string, Responder>();
  /** The tag of each responder that comes or goes. */
  readonly responderChanges = new Subject<string>();
  askElsewhere: AskElsewhere | undefined;
  readonly #bus: EventSubject;

  constructor(bus: EventSubject) {
    this.#bus = bus;
  }

  /** Makes `handler` its tag's responder, until the returned function is called. */
  respond(handler: Handler, target: object): () => void {
    const tag = handler.tags[0] as string;
    const rival = this.responders.get(tag)?.handler;
    if (rival) {
      throw new Error(`apollo-rxbus: ${handler.name} and ${rival.name} both respond to "${tag}"`);
    }
    const openRequests: Responder['openRequests'] = new Set();
    this.responders.set(tag, { handler, target, openRequests });
    this.responderChanges.next(tag);
    return () => {
      this.responders.delete(tag);
      this.responderChanges.next(tag);
      for (const giveUp of openRequests) giveUp('unbound');
    };
  }

  request(
    tag: string,
    data: unknown,
    given?: RequestOptions,
    origin?: object,
    carried?: Carried,
  ): Promise<unknown> {
    checkTag(tag);
    const options = readOptions(given, {
      timeout: checkDuration,
      signal: checkSignal,
      headers: checkObject,
    });
    const details = { headers: options.headers && readHeaders(options.headers), ...carried };
    const envelope = createEnvelope(tag, data, false, 'request', origin, details);
    if (this.#bus.hooks.senders.length === 0 || origin) return this.#ask(envelope, options);
    return awaitInHooks(this.#bus, envelope, (each) => this.#ask(each, options));
  }

  #ask(envelope: Envelope, { timeout = 30_000, signal }: RequestOptions): Promise<unknown> {
    const bus = this.#bus;
    const tag = envelope.tag as string;
    const answer = completionOf(envelope);
    if (!bus.admits(envelope)) return answer;

    const { resolve, reject } = envelope.completion!;
    const giveUp = (code: RequestError['code'], cause?: { cause: unknown }): void =>
      reject(new RequestError(code, tag, cause));
    const timer = startTimeout(() => giveUp('timeout'), timeout);
    const finished = [(): void => clearTimeout(timer)];
    if (signal) finished.push(onAbort(signal, () => giveUp('aborted', { cause: signal.reason })));

    // In order with sends, so that the responder has seen what its caller sent before asking.
    bus.turns.runInOrder(() => {
      if (signal?.aborted) return;
      const responder = this.responders.get(tag);
      responder?.openRequests.add(giveUp);
      finished.push(() => responder?.openRequests.delete(giveUp));
      try {
        const event = eventOf(envelope);
        const result = responder
          ? this.#call(responder, event, finished)
          : (this.askElsewhere?.(event, timeout, finished) ?? giveUp('no-responder'));
        // An answer given at once stands, even if its responder is unbound straight after.
        if (!isThenable(result)) return resolve(result);
        const settled = Promise.resolve(result).then(resolve, reject);
        if (!responder) return;
        const work = bus.activity.open(responder.handler.name);
        void settled.then(() => bus.activity.close(work));
      } catch (error) {
        reject(error);
      }
    });
    return answer.finally(() => {
      for (const action of finished) action();
    });
  }

  #call(responder: Responder, event: CarriedEvent, finished: (() => void)[]): unknown {
    const { handler, target } = responder;
    const { hooks, turns } = this.#bus;
    const call = handler.call.bind(handler, target as never, event.data as never, event as never);
    const answerOf = (result: unknown): unknown => {
      if (isThenable(result)) return Promise.resolve(result).then(answerOf);
      if (!isObservable(result)) return result;
      if (!isAccidental(result, target)) return lastValueOf(result, (stop) => finished.push(stop));
      const code = 'observable-ignored';
      if (isFirstWarning(this.#bus, handler.declaration ?? target, code)) {
        const message = explainAccident(handler.name);
        warn(this.#bus, { code, message, tag: event.tag, receiver: handler.name });
      }
      return result;
    };
    if (hooks.receivers.length === 0) return answerOf(call());
    // A hook may call `next` later, when the turn is over and the responder may have left.
    return runHooks(hooks.receivers, event, receiverInfoOf(handler, target), () =>
      this.responders.get(event.tag as string) === responder
        ? answerOf(turns.runNow(call))
        : undefined,
    );
  }
}
