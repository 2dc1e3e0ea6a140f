import type { DurableHost, MessageOutcome, Source } from '../bridge/durable-host.js';
import { messageOf } from '../bridge/errors.js';
import { RecentMap } from '../bridge/recent-map.js';
import { Changes } from '../bridge/waiting.js';
import { tagIn } from '../bridge/wire/message.js';
import type { NatsContext } from './context.js';
import type { Verdict } from './held-messages.js';
import { senderOf } from './message-ids.js';
import { linesOf } from './packed-messages.js';
import type { Parking } from './parking.js';
import type { Delivery } from './puller.js';
import type { Siblings } from './siblings.js';
import type { Stream } from './stream.js';

const DEFAULT_ATTEMPTS = 5;

/** A doubling delay would soon overflow the server's clock. */
const MAX_DELAY = 24 * 60 * 60 * 1000;

/** Handlers bind and unbind one by one. After a start, or a tag's last event, they get this long. */
const BINDING_TIME = 1000;

/** Keeps an event that a busy sibling wants from spinning between the server and this node. */
const PASS_ON_DELAY = 100;

/** Endless distinct tags must not flood the log. */
const MAX_WARNINGS = 100;

/** One line of a stream message. */
interface StreamEvent {
  readonly key: string;
  readonly text: string;
  readonly source: Source;
  readonly delivery: Delivery;
}

/** Delivers the stream's events. Each is acknowledged only if handled, parked or not wanted. */
export class StreamDelivery {
  readonly changes = new Changes();
  readonly #host: DurableHost;
  /** `done` spares a second delivery if an acknowledgement is lost, or another line fails. */
  readonly #history = new RecentMap<string, 'done' | 'interrupted'>(16_384);
  readonly #lastWantedAt = new RecentMap<string, number>(4096);
  readonly #passedOn = new RecentMap<string, true>(4096);
  readonly #warned = new Set<string>();
  #startedAt = 0;

  constructor(
    private readonly context: NatsContext,
    private readonly stream: Stream,
    private readonly siblings: Siblings,
    private readonly parking: Parking,
  ) {
    this.#host = context.host.durable;
  }

  readingStarted(): void {
    this.#startedAt = performance.now();
  }

  async deliver(key: string, delivery: Delivery): Promise<Verdict> {
    const source = senderOf(delivery.message, this.stream.durable);
    if (source === 'handled') return 'acknowledge';
    const verdicts = await Promise.all(
      linesOf(delivery.message).map((text, line) =>
        this.#deliverOnce({ key: `${key} ${line}`, text, source, delivery }),
      ),
    );
    return verdicts.find((verdict) => verdict !== 'acknowledge') ?? 'acknowledge';
  }

  async #deliverOnce(event: StreamEvent): Promise<Verdict> {
    if (this.#history.get(event.key) === 'done') return 'acknowledge';
    let verdict = await this.#judge(event, await this.#handOver(event));
    if (verdict !== 'acknowledge' && event.delivery.count >= this.stream.maxDeliveries) {
      verdict = await this.#giveUpAtMaxDeliver(event);
    }
    if (verdict === 'acknowledge') this.#history.set(event.key, 'done');
    return verdict;
  }

  async #handOver({ text, source, delivery }: StreamEvent): Promise<MessageOutcome> {
    const { subject } = delivery.message;
    let outcome = await this.#host.deliver(text, source);
    if (outcome.kind === 'no-receiver') {
      const since = Math.max(this.#startedAt, this.#lastWantedAt.get(subject) ?? 0);
      const wait = since + BINDING_TIME - performance.now();
      if (wait <= 0) return outcome;
      const tag = tagIn(text);
      const isDecided = (): boolean => this.#host.isClosing() || this.#host.hasReceiver(tag);
      if (await this.changes.until(isDecided, wait))
        outcome = await this.#host.deliver(text, source);
    }
    if (outcome.kind !== 'no-receiver' && outcome.kind !== 'not-allowed') {
      this.#lastWantedAt.set(subject, performance.now());
    }
    return outcome;
  }

  #judge(event: StreamEvent, outcome: MessageOutcome): Verdict | Promise<Verdict> {
    switch (outcome.kind) {
      case 'handled':
        return 'acknowledge';
      case 'interrupted':
        this.#history.set(event.key, 'interrupted');
        return 'return';
      case 'invalid':
        return this.#park(event, outcome.error);
      case 'failed': {
        const { count } = event.delivery;
        const { attempts = DEFAULT_ATTEMPTS } = this.context.options.retry ?? {};
        const isLast = count >= Math.min(attempts, this.stream.maxDeliveries);
        return isLast ? this.#giveUp(event, outcome.error) : this.#delayAfter(count);
      }
      default:
        return this.#judgeUnwanted(event, outcome.kind === 'no-receiver');
    }
  }

  async #judgeUnwanted(event: StreamEvent, isAllowed: boolean): Promise<Verdict> {
    const tag = tagIn(event.text);
    try {
      if (await this.siblings.anyWants(tag)) {
        this.#passedOn.set(tag, true);
        return PASS_ON_DELAY;
      }
    } catch {
      return 'return';
    }
    if (!this.siblings.isReading || this.#host.hasReceiver(tag)) return 'return';
    if (this.#history.get(event.key) === 'interrupted') {
      return this.#giveUp(event, new Error('its receiver was unbound while it waited'));
    }
    // A service need not listen to what it sends, but a sibling that did may only be restarting.
    const isSuspect = (isAllowed && event.source === 'other') || this.#passedOn.get(tag);
    if (isSuspect) this.#warnOfNoReceiver(tag);
    return 'acknowledge';
  }

  #warnOfNoReceiver(tag: string): void {
    if (this.#warned.has(tag) || this.#warned.size === MAX_WARNINGS) return;
    this.#warned.add(tag);
    const message =
      `apollo-rxbus: "${tag}" has no receiver, so the durable name "${this.stream.durable}" ` +
      "acknowledges it unhandled; bind its receiver before bridge(), or narrow the link's tags";
    this.#host.warn('no-receiver', message, tag);
  }

  async #giveUp(event: StreamEvent, cause: unknown): Promise<Verdict> {
    const verdict = await this.#park(event, cause);
    if (verdict !== 'acknowledge') return verdict;
    const { count, streamSequence } = event.delivery;
    const { host, storeName } = this.context;
    const tag = tagIn(event.text);
    const message =
      `apollo-rxbus: gave up on "${tag}" after ${count} deliveries; it is message ` +
      `${streamSequence} of the stream ${storeName}, and is parked for replayFailed()`;
    host.report(new Error(message, { cause }), tag);
    return verdict;
  }

  /** The server will not deliver it again, so it is held here for as long as parking fails. */
  async #giveUpAtMaxDeliver(event: StreamEvent): Promise<Verdict> {
    const cause = new Error("the consumer's max_deliver is reached");
    for (let attempt = 1; await this.context.whenOnline(); attempt++) {
      if ((await this.#giveUp(event, cause)) === 'acknowledge') return 'acknowledge';
      await this.context.period.pause(defaultDelay(attempt));
    }
    return 'return';
  }

  async #park({ text, delivery }: StreamEvent, reason: unknown): Promise<Verdict> {
    try {
      await this.parking.park(text, reason);
      return 'acknowledge';
    } catch (error) {
      const what = `park message ${delivery.streamSequence} of the stream`;
      this.context.reportTrouble(what, error, tagIn(text));
      return defaultDelay(delivery.count);
    }
  }

  #delayAfter(attempt: number): number {
    const { host, options } = this.context;
    try {
      const delay = (options.retry?.delay ?? defaultDelay)(attempt);
      if (typeof delay === 'number' && delay >= 0) return Math.min(delay, MAX_DELAY);
      throw new TypeError(`it returned ${String(delay)}, not a number of milliseconds`);
    } catch (cause) {
      const message = `apollo-rxbus: retry.delay failed, so the default is used: ${messageOf(cause)}`;
      host.report(new Error(message, { cause }));
      return defaultDelay(attempt);
    }
  }
}

function defaultDelay(attempt: number): number {
  return Math.min(500 * 2 ** (attempt - 1), 30_000);
}
