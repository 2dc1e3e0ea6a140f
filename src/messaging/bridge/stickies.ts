import type { Subscription } from 'rxjs';
import type { Apollo } from '../../core/index.js';
import {
  portableFormOf,
  type BridgePort,
  type CarriedChange,
  type Tag,
} from '../../core/internal.js';
import type { Receipt } from './durable-host.js';
import { deliverAndWait } from './link/deliver.js';
import type { Link } from './link/link.js';
import { stickyMarkersOf } from './sticky-markers.js';
import { carriedOf, identityIn, identityOf } from './wire/identity.js';
import { isNewer, type Identity, type Stamp, type StickyMessage } from './wire/message.js';

/** At least this many removals are remembered, so that an older value cannot come back. */
const TOMBSTONES = 10_000;

interface StickyEntry extends Stamp, Identity {
  readonly removed: boolean;
  /** As it was sent, before any schema. */
  readonly value: unknown;
  /** Whether it crosses only the links that name its tag, and none by a pattern. */
  readonly isLocal?: boolean;
  /** The links on which its failure was reported, for it is sent again to each newcomer. */
  reported?: WeakSet<Link>;
}

let lastTime = 0;

/** Microseconds since 1970, never the same twice. */
function now(): number {
  return (lastTime = Math.max(Date.now() * 1000, lastTime + 1));
}

function contentOf({
  data,
  event,
}: CarriedChange): Identity & { value: unknown; isLocal: boolean } {
  const portable = portableFormOf(data);
  return { value: portable ?? data, isLocal: !!portable, ...identityOf(event) };
}

/** Keeps the sticky values of bridged tags the same on all nodes: the last writer wins. */
export class Stickies {
  /** Oldest first. */
  readonly #entries = new Map<Tag, StickyEntry>();
  readonly #tombstones = new Set<Tag>();
  /** The changes that a link refused while it was backlogged. */
  readonly #owed = new WeakMap<Link, Set<Tag>>();
  readonly #subscription: Subscription;
  /** The tag whose next change is a remote one being applied. */
  #applying: Tag | undefined;
  /** The time of the newest change that was forgotten because no link carried its tag. */
  #prunedUpTo = -Infinity;

  constructor(
    private readonly bus: Apollo,
    private readonly node: string,
    private readonly port: BridgePort,
    private readonly links: ReadonlyMap<Link, unknown>,
  ) {
    this.#subscription = bus.stickyChanges.subscribe((change) => this.#changed(change));
  }

  /**
   * Takes on the values that were stored before `link` opened. Their age is unknown, so they get
   * a negative time: they lose to any bridged change, and to those of a node that opened earlier.
   */
  adopt(link: Link): void {
    const adoptOne = (change: CarriedChange): void => {
      const { tag, removed } = change;
      if (removed || !link.tags.has(tag) || this.#entries.has(tag)) return;
      this.#record(tag, { time: -now(), from: this.node, removed, ...contentOf(change) });
    };
    this.bus.stickyChanges.subscribe(adoptOne).unsubscribe();
  }

  /** Sends all that is known, for nodes that may have missed it. */
  share(link: Link): void {
    for (const [tag, entry] of [...this.#entries]) this.#send(link, tag, entry, 'state');
  }

  sendOwed(link: Link): void {
    const tags = this.#owed.get(link);
    this.#owed.delete(link);
    for (const tag of tags ?? []) {
      const entry = this.#entries.get(tag);
      if (entry) this.#send(link, tag, entry, 'state');
    }
  }

  receive(link: Link, message: StickyMessage, receipt?: Receipt): void | Promise<void> {
    const { time, from } = message;
    // A change of this node's own is an echo, unless it was pruned: the others still hold it.
    if (from === this.node && time > this.#prunedUpTo) return;
    const tag = link.tags.admit(message.tag);
    if (!tag || !isNewer(message, this.#entries.get(tag))) return;
    const removed = message.kind === 'remove';
    const value = removed ? undefined : link.codec.read(message);
    const identity = removed ? {} : identityIn(message, tag, link);

    const apply = (data?: unknown): void => {
      // Asked again, for a schema may have taken its time.
      if (!this.links.has(link) || !isNewer(message, this.#entries.get(tag))) return;
      this.#spread(tag, { time, from, removed, value, ...identity }, link);
      const carried = carriedOf(identity);
      this.#applying = tag;
      if (removed) this.bus.removeStickyEvent(tag);
      else if (receipt)
        receipt.settle(deliverAndWait(this.port, tag, data, true, { link }, carried));
      else this.port.send(tag, data, true, { link }, carried);
      this.#applying = undefined;
    };
    return removed ? apply() : link.schemas.check(tag, value, apply);
  }

  /** Forgets the tags that no link carries any more. */
  prune(): void {
    for (const [tag, { time }] of this.#entries) {
      if (this.#isBridged(tag)) continue;
      this.#prunedUpTo = Math.max(this.#prunedUpTo, time);
      this.#forget(tag);
    }
    if (!this.links.size) this.#subscription.unsubscribe();
  }

  #changed(change: CarriedChange): void {
    const { tag, removed } = change;
    if (tag === this.#applying) return (this.#applying = undefined);
    if (!this.#isBridged(tag)) return;
    // A change beats the value that it replaces, even if that came from a clock that runs ahead.
    const time = Math.max(now(), (this.#entries.get(tag)?.time ?? 0) + 1);
    const { event } = change;
    if (event && !event.remote) for (const mark of stickyMarkersOf(this.bus)) mark(event);
    const content = contentOf(change);
    if (removed) content.isLocal = this.#entries.get(tag)?.isLocal ?? false;
    this.#spread(tag, { time, from: this.node, removed, ...content });
  }

  #spread(tag: Tag, entry: StickyEntry, source?: Link): void {
    this.#record(tag, entry);
    for (const link of this.links.keys()) {
      if (link !== source) this.#send(link, tag, entry, 'sticky');
    }
  }

  #send(link: Link, tag: Tag, entry: StickyEntry, kind: 'sticky' | 'state'): void {
    if (!link.tags.has(tag) || (entry.isLocal && !link.options.tags.includes(tag))) return;
    const { time, from, removed, value, eventId, headers } = entry;
    const report = (error: unknown): void => {
      if (entry.reported?.has(link)) return;
      (entry.reported ??= new WeakSet()).add(link);
      link.report(error, tag, value);
    };
    try {
      const name = link.tags.nameOf(tag);
      const message: StickyMessage = {
        kind: removed ? 'remove' : 'sticky',
        from,
        tag: name,
        time,
        eventId,
        headers,
      };
      link.send(tag, message, value, kind)?.catch(report);
    } catch (error) {
      if (link.isBacklogged) this.#owed.set(link, (this.#owed.get(link) ?? new Set()).add(tag));
      // Later, for `onError` could change this very value while a remote one is being applied.
      queueMicrotask(() => report(error));
    }
  }

  #record(tag: Tag, entry: StickyEntry): void {
    this.#forget(tag);
    this.#entries.set(tag, entry);
    if (entry.removed && this.#tombstones.add(tag).size === 2 * TOMBSTONES) {
      for (const old of [...this.#tombstones].slice(0, TOMBSTONES)) this.#forget(old);
    }
  }

  #forget(tag: Tag): void {
    this.#entries.delete(tag);
    this.#tombstones.delete(tag);
  }

  #isBridged(tag: Tag): boolean {
    for (const link of this.links.keys()) if (link.tags.has(tag)) return true;
    return false;
  }
}
