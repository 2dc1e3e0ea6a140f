import { TagIndex, type Receiver, type Tag } from '../../core/internal.js';
import { ignore } from '../bridge/waiting.js';
import type { ReaderContext } from './context.js';
import type { Claim } from './store.js';
import { matcherOf } from './tags.js';

/** One name's receivers on this bus, and the claim that they make on the store. */
export class Subscription {
  #receivers: Receiver[] = [];
  #index = new TagIndex<Receiver>();
  #claim: Claim = { tags: [], isOrdered: false };
  #isClaimed = matcherOf([]);
  #recorded: Claim = this.#claim;
  #firstRecordedAt = -Infinity;
  /** Calls go one after the other, so that a late release cannot undo a newer claim. */
  #lastCall: Promise<unknown> = Promise.resolve();
  #nextRecord: Promise<string[]> | undefined;

  constructor(
    readonly name: string,
    private readonly context: ReaderContext,
  ) {}

  get isBound(): boolean {
    return this.#receivers.length > 0;
  }

  /** Whether the store has yet to hear of the tags. */
  get isPending(): boolean {
    return this.#recorded !== this.#claim;
  }

  get isOrdered(): boolean {
    return this.#claim.isOrdered;
  }

  /** Gives whether the store must be told. */
  setReceivers(receivers: Receiver[]): boolean {
    const wasBound = this.isBound;
    this.#receivers = receivers;
    this.#index = new TagIndex();
    for (const receiver of receivers.toReversed()) {
      for (const tag of receiver.handler.tags) this.#index.set(tag, receiver);
    }
    if (!this.isBound) return wasBound;

    // Receivers leave one by one. The claim must not shrink meanwhile, for it outlasts them.
    const kept = wasBound ? this.#claim.tags : [];
    const wanted = [...this.#index.keys()].flatMap((tag) => this.context.format.claimedTagsOf(tag));
    const tags = [...new Set([...kept, ...wanted])];
    const isOrdered = receivers.some(({ handler }) => handler.options.backpressure === 'buffer');
    if (wasBound && tags.length === kept.length && isOrdered === this.isOrdered) return false;
    this.#claim = { tags, isOrdered };
    this.#isClaimed = matcherOf(tags);
    return true;
  }

  /**
   * Like processes, instances that are bound under one name share its events, so only one is called.
   * An event that has waited through a change of tags still belongs to the name.
   */
  receiverFor(tag: Tag): { receiver: Receiver | undefined; isByPattern: boolean } {
    const [match] = this.#index.match(tag);
    const isByPattern = !!match && !this.#index.has(tag);
    return { receiver: match ?? this.#receivers[0], isByPattern };
  }

  /** Whether it wants an event that was stored at this time, before the name was on record. */
  hasMissed(time: number, tag: string): boolean {
    return this.#firstRecordedAt > time && this.#isClaimed(tag);
  }

  /** Whether only another version of the handler, in another process, has asked for this tag. */
  async isWantedElsewhere(tag: string): Promise<boolean> {
    return !this.#isClaimed(tag) && matcherOf(await this.record())(tag);
  }

  /** Brings the store up to date. Resolves to the tags of the name's live claims. */
  record(): Promise<string[]> {
    if (this.#nextRecord) return this.#nextRecord;
    const record = this.#lastCall.then(() => this.#record());
    this.#lastCall = record.catch(ignore);
    return (this.#nextRecord = record);
  }

  async #record(): Promise<string[]> {
    const { connection } = this.context;
    const claim = this.#claim;
    this.#nextRecord = undefined;
    const tags = this.isBound || this.isPending ? await connection.claim(this.name, claim) : [];
    if (this.#recorded !== claim) this.#firstRecordedAt = await connection.recordedAt(this.name);
    this.#recorded = claim;
    if (!this.isBound) await connection.release(this.name);
    return tags;
  }
}
