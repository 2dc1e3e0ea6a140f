import type { DurableHost, MessageOutcome, Source } from '../bridge/durable-host.js';
import { RecentMap } from '../bridge/recent-map.js';
import { Changes } from '../bridge/waiting.js';
import { tagIn } from '../bridge/wire/message.js';
import { DEFAULT_ATTEMPTS, defaultDelay } from '../durable/retry.js';
import type { NatsContext } from './context.js';
import type { Verdict } from './held-messages.js';
import { senderOf } from './message-ids.js';
import { linesOf } from './packed-messages.js';
import type { Parking } from './parking.js';
import type { Delivery } from './puller.js';
import { retryDelay } from './retry-delay.js';
import type { Siblings } from './siblings.js';
import type { Stream } from './stream.js';

/** One crash says little: it costs every event under way a delivery. */
const MIN_CRASHES = 2;

/** Handlers bind and unbind one by one. After a start, or a tag's last event, they get this long. */
const BINDING_TIME = 1000;

/** Keeps an event that a busy sibling wants from spinning between the server and this node. */
const PASS_ON_DELAY = 100;

/** Endless distinct tags must not flood the log. */
const MAX_WARNINGS = 100;

type Unwanted = 'no-receiver' | 'overheard' | 'not-allowed';

/** One line of a stream message. */
interface StreamEvent {
  readonly key: string;
  readonly text: string;
  readonly source: Source;
  readonly attempt: number;
  readonly delivery: Delivery;
}

/** Delivers the stream's events. Each is acknowledged only if handled, parked or not wanted. */
export class StreamDelivery {
  readonly changes = new Changes();
  readonly #host: DurableHost;
  /** `done` spares a second delivery if an acknowledgement is lost, or another line fails. */
  readonly #history = new RecentMap<string, 'done' | 'interrupted'>(16_384);
  readonly #lastWantedAt = new RecentMap<string, number>(4096);
  readonly #failures = new RecentMap<string, number>(16_384);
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
    const events = this.#eventsOf(key, delivery);
    const verdicts = await Promise.all(events.map((event) => this.#deliverOnce(event)));
    return verdicts.find((verdict) => verdict !== 'acknowledge') ?? 'acknowledge';
  }

  /** Whether the message has outlived its attempts, and this process knows of no reason. */
  isCrashSuspect(key: string, delivery: Delivery): boolean {
    const attempts = Math.max(this.#attempts, MIN_CRASHES);
    if (delivery.count <= attempts) return false;
    const events = this.#eventsOf(key, delivery);
    const isKnown = ({ key }: StreamEvent): unknown =>
      this.#history.get(key) ?? this.#failures.get(key);
    const isDue = ({ text, attempt }: StreamEvent): boolean =>
      attempt > attempts && (this.#host.hasReceiver(tagIn(text)) || this.#host.hasCatchAll());
    return !events.some(isKnown) && events.some(isDue);
  }

  get #attempts(): number {
    return this.context.options.retry?.attempts ?? DEFAULT_ATTEMPTS;
  }

  /** None if this durable name has handled them where it sent them. */
  #eventsOf(messageKey: string, delivery: Delivery): StreamEvent[] {
    const source = senderOf(delivery.message, this.stream.durable);
    if (source === 'handled') return [];
    return linesOf(delivery.message).map((text, line) => {
      const key = `${messageKey} ${line}`;
      // The server counts passing on as a delivery, so then only the failures here are attempts.
      const isPassedOn = delivery.count > 1 && this.siblings.isPassedOn(tagIn(text));
      const attempt = isPassedOn ? (this.#failures.get(key) ?? 0) + 1 : delivery.count;
      return { key, text, source, attempt, delivery };
    });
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
    if (lacksReceiver(outcome)) {
      // A receiver of `**` may be all that the service has.
      const startedAt = outcome.kind === 'overheard' ? -Infinity : this.#startedAt;
      const since = Math.max(startedAt, this.#lastWantedAt.get(subject) ?? -Infinity);
      const wait = since + BINDING_TIME - performance.now();
      if (wait <= 0) return outcome;
      const tag = tagIn(text);
      const isDecided = (): boolean => this.#host.isClosing() || this.#host.hasReceiver(tag);
      if (await this.changes.until(isDecided, wait)) {
        outcome = await this.#host.deliver(text, source);
      }
    }
    if (!lacksReceiver(outcome) && outcome.kind !== 'not-allowed') {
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
        const { key, attempt, delivery } = event;
        this.#failures.set(key, attempt);
        const isLast = attempt >= this.#attempts || delivery.count >= this.stream.maxDeliveries;
        return isLast ? this.#giveUp(event, outcome.error) : retryDelay(this.context, attempt);
      }
      default:
        return this.#judgeUnwanted(event, outcome.kind);
    }
  }

  async #judgeUnwanted(event: StreamEvent, kind: Unwanted): Promise<Verdict> {
    const tag = tagIn(event.text);
    try {
      if (await this.siblings.anyWants(tag)) return PASS_ON_DELAY;
    } catch {
      return 'return';
    }
    if (this.#host.hasReceiver(tag)) return 'return';
    if (kind !== 'overheard' && !this.siblings.isReading) return 'return';
    if (this.#history.get(event.key) === 'interrupted') {
      return this.#giveUp(event, new Error('its receiver was unbound while it waited'));
    }
    if (this.#mayBeMissed(event, tag, kind)) this.#warnOfNoReceiver(tag, kind);
    return 'acknowledge';
  }

  /** A service need not listen to what it sends, but a process that did may only be restarting. */
  #mayBeMissed({ source, delivery }: StreamEvent, tag: string, kind: Unwanted): boolean {
    const { subject } = delivery.message;
    if (this.siblings.isPassedOn(tag) || this.#lastWantedAt.get(subject)) return true;
    if (kind === 'not-allowed') return this.stream.isForOthers(subject);
    return source === 'other' || !this.siblings.hasReceivers;
  }

  #warnOfNoReceiver(tag: string, kind: Unwanted): void {
    if (this.#warned.has(tag) || this.#warned.size === MAX_WARNINGS) return;
    this.#warned.add(tag);
    const { durable } = this.stream;
    const message =
      kind === 'overheard'
        ? `only a receiver of "**" took "${tag}", and the durable name "${durable}" acknowledges ` +
          'it; if that receiver is more than a logger, give it a narrower pattern, such as "*.**"'
        : `"${tag}" has no receiver, so the durable name "${durable}" acknowledges it unhandled; ` +
          "bind its receiver before bridge(), or narrow the link's tags";
    this.context.warn('no-receiver', message, tag);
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
}

function lacksReceiver({ kind }: MessageOutcome): boolean {
  return kind === 'no-receiver' || kind === 'overheard';
}
