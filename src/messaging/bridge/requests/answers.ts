import type { Subscription } from 'rxjs';
import type { RequestError } from '../../../core/index.js';
import type { BridgePort } from '../../../core/internal.js';
import { dropped } from '../errors.js';
import type { Link } from '../link/link.js';
import { RecentMap } from '../recent-map.js';
import { ignore } from '../waiting.js';
import { carriedOf, identityIn } from '../wire/identity.js';
import type { Notice, Question, Reply } from '../wire/message.js';
import type { Calls, RequestOrigin } from './calls.js';
import { summarize } from './failures.js';

/** `setTimeout` fires at once for a longer delay. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** Offers that were not taken up are never heard of again, so only this many are kept. */
const OPEN_OFFERS = 4096;

/** A search or a request that this node is working on for another. */
interface Job {
  readonly link: Link;
  readonly question: Question;
  stop(): void;
}

/** The answering side: offers this node's responders and those behind it, and runs requests. */
export class Answers {
  readonly #jobs = new Map<string, Job>();
  /** Who first asked each question, so that a ring or a resend does not start it twice. */
  readonly #askers = new RecentMap<string, string>(10_000);
  /** A broker carries no goodbyes, so offers that are still open are withdrawn at closing. */
  readonly #offers = new Map<string, [Link, Question]>();
  readonly #subscription: Subscription;

  constructor(
    private readonly node: string,
    private readonly port: BridgePort,
    private readonly links: ReadonlyMap<Link, unknown>,
    private readonly calls: Calls,
  ) {
    this.#subscription = port.responderChanges.subscribe((tag) => this.#advertiseTag(tag));
  }

  /** Tells brokers what this node can answer. */
  advertise(): void {
    for (const link of this.links.keys()) link.broker?.relay(this.links.size > 1);
    for (const tag of this.port.responders.keys()) this.#advertiseTag(tag);
  }

  sought(link: Link, seek: Question): void {
    const { id, from, via } = seek;
    const say = (kind: Notice['kind']): void => {
      if (kind === 'offer' && link.broker) this.#noteOffer(link, seek);
      link.sendBestEffort({ kind, from: this.node, to: from, id });
    };
    const tag = link.tags.admit(seek.tag);
    if (typeof tag !== 'string' || via.includes(this.node)) return say('decline');
    if (this.port.responders.has(tag)) return say('offer');

    const key = `seek ${id}`;
    if (this.#jobs.get(key)?.link === link && this.#askers.get(key) === from) return;
    const links = this.calls.linksFor(tag, link);
    if (!links.length || this.#askers.get(key) || this.#isFull(link)) return say('decline');
    this.#askers.set(key, from);

    const finished: (() => void)[] = [];
    const stop = (): void => {
      this.#jobs.delete(key);
      finished.forEach((action) => action());
    };
    const { timeout = Infinity } = seek;
    if (timeout <= LONGEST_TIMER) {
      const timer = setTimeout(stop, timeout);
      finished.push(() => clearTimeout(timer));
    }
    this.#jobs.set(key, { link, question: seek, stop });
    say('searching');
    const asker = {
      tag,
      via: [...via, this.node],
      links,
      deadline: Date.now() + timeout,
      finished,
    };
    const conclude = (route: unknown): void => {
      if (this.#jobs.has(key)) say(route ? 'offer' : 'decline');
      stop();
    };
    this.calls.find(asker, id).then(conclude, () => conclude(undefined));
  }

  requested(link: Link, request: Question): void | Promise<void> {
    const key = `request ${request.id}`;
    if (request.to === undefined || this.#askers.get(key)) return;
    this.#askers.set(key, request.from);
    this.#offers.delete(request.id);
    const tag = link.tags.admit(request.tag);
    if (typeof tag !== 'string') return this.#reply(link, request, 'no-responder');

    const refuse = (reason: unknown): never => {
      this.#reply(link, request, 'error', summarize(dropped(tag, reason)));
      throw reason;
    };
    try {
      if (this.#isFull(link)) throw new RangeError('maxBuffered requests are under way already');
      const value = link.codec.read(request);
      const origin = { link, via: request.via, value };
      const run = (data: unknown): void => void this.#run(key, request, tag, data, origin);
      return link.schemas.check(tag, value, run)?.catch(refuse);
    } catch (error) {
      refuse(error);
    }
  }

  cancelled({ id, from }: Notice): void {
    const job = this.#jobs.get(`request ${id}`);
    if (job?.question.from === from) job.stop();
  }

  /** Ends the work for a node that has left, or for all on a link. */
  abandon(link: Link, node?: string): void {
    for (const [id, [offeredOn, seek]] of this.#offers) {
      if (offeredOn === link && this.#offers.delete(id)) this.#reply(link, seek, 'no-responder');
    }
    for (const job of this.#jobs.values()) {
      const { kind, id, from } = job.question;
      if (job.link !== link || (node !== undefined && from !== node)) continue;
      job.stop();
      if (node !== undefined) continue;
      if (kind === 'request') this.#reply(link, job.question, 'unbound');
      else link.sendBestEffort({ kind: 'decline', from: this.node, to: from, id });
    }
  }

  stop(): void {
    this.#subscription.unsubscribe();
  }

  async #run(
    key: string,
    request: Question,
    tag: string,
    data: unknown,
    origin: RequestOrigin,
  ): Promise<void> {
    const { link } = origin;
    if (!this.links.has(link)) return;
    const controller = new AbortController();
    const stop = (): void => {
      this.#jobs.delete(key);
      controller.abort();
    };
    this.#jobs.set(key, { link, question: request, stop });
    const options = { timeout: request.timeout ?? Infinity, signal: controller.signal };
    let outcome: Reply['outcome'] = 'result';
    let value: unknown;
    try {
      const carried = carriedOf(identityIn(request, tag, link));
      value = await this.port.request(tag, data, options, origin, carried);
    } catch (failure) {
      [outcome, value] = describeFailure(failure, tag, origin);
    }
    if (this.#jobs.delete(key)) this.#reply(link, request, outcome, value);
  }

  /** If the value cannot be sent, the caller still learns why. */
  #reply(link: Link, request: Question, outcome: Reply['outcome'], value?: unknown): void {
    const tag = link.tags.labelOf(request.tag);
    const send = async (outcome: Reply['outcome'], value: unknown): Promise<void> => {
      const { id, from: to } = request;
      return link.send(tag, { kind: 'reply', from: this.node, to, id, outcome }, value);
    };
    send(outcome, value)
      .catch((error) => {
        if (outcome === 'result') link.report(error, tag, value);
        return send('error', summarize(outcome === 'thrown' ? value : error));
      })
      .catch(ignore);
  }

  #noteOffer(link: Link, seek: Question): void {
    // Withdrawing an offer whose request has run would have it run twice.
    if (this.#askers.get(`request ${seek.id}`)) return;
    if (this.#offers.set(seek.id, [link, seek]).size <= OPEN_OFFERS) return;
    const [oldest] = this.#offers.keys();
    this.#offers.delete(oldest!);
  }

  #isFull(link: Link): boolean {
    return this.#jobs.size >= link.options.maxBuffered;
  }

  #advertiseTag(tag: string): void {
    for (const link of this.calls.linksFor(tag, undefined)) {
      link.broker?.serve(link.tags.nameOf(tag), this.port.responders.has(tag));
    }
  }
}

function describeFailure(
  failure: unknown,
  tag: string,
  { link, unanswered }: RequestOrigin,
): [Reply['outcome'], unknown?] {
  if (unanswered) return ['no-responder'];
  if (!(failure instanceof Error)) return ['thrown', failure];
  // By name, for the bus may be from another copy of the package.
  const { name, code, tag: failedTag } = failure as RequestError;
  const isOwn = name === 'RequestError' && failedTag === tag;
  if (isOwn && (code === 'timeout' || code === 'unbound')) return [code];
  return link.codec.keepsErrors ? ['thrown', failure] : ['error', summarize(failure)];
}
