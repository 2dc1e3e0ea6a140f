import type { Link } from '../link/link.js';
import { Changes, ignore } from '../waiting.js';
import { writeMessage, type Notice, type Question } from '../wire/message.js';

/** How long nodes that are not known yet get to speak up. */
const GRACE = 250;

/** A peer that is silent for this long has probably gone without a word. */
const SILENCE = 10_000;

/**
 * Looks on one link for a node that can answer a tag. Asking first costs a round trip, but the
 * request itself then goes to one node only, and to one that was alive a moment ago.
 */
export class Search {
  readonly #changes = new Changes();
  readonly #asked = new Set<string>();
  readonly #searching = new Set<string>();
  readonly #declined = new Set<string>();
  #hasAskedAll = false;
  #declines = 0;
  #offerer: string | undefined;
  #stopped = false;

  constructor(
    readonly link: Link,
    private readonly seek: Question,
  ) {}

  /** Resolves to the first node that offers, if any does. */
  async run(): Promise<string | undefined> {
    const { link } = this;
    await this.#until(() => link.status !== 'connecting');
    if (link.connection?.paired) {
      if (!this.#isOver) this.#sendSeek();
      await this.#until(() => this.#declines || link.status !== 'connected');
    } else {
      await this.#askBroker();
      await this.#askAll();
      // A responder that was bound just now may have been on its way to the broker.
      await this.#askBroker();
    }
    return this.#offerer;
  }

  hear({ kind, from }: Notice): void {
    if (kind === 'offer') this.#offerer ??= from;
    if (kind === 'searching') this.#searching.add(from);
    if (kind === 'decline') {
      this.#declined.add(from);
      this.#declines++;
    }
    this.#changes.notify();
  }

  /** The link's status or its peers have changed. */
  review(): void {
    if (this.#hasAskedAll && !this.#isOver) {
      for (const peer of this.link.peers.keys()) {
        if (!this.#asked.has(peer)) this.link.sendBestEffort({ ...this.seek, to: peer });
        this.#noteAsked(peer);
      }
    }
    this.#changes.notify();
  }

  stop(): void {
    const { peers } = this.link;
    for (const peer of this.#asked) {
      if (Date.now() - (peers.get(peer) ?? Infinity) >= SILENCE) peers.delete(peer);
    }
    this.#stopped = true;
    this.#changes.notify();
  }

  get #isOver(): boolean {
    return this.#stopped || this.#offerer !== undefined;
  }

  async #askBroker(): Promise<void> {
    const { broker } = this.link;
    if (!broker) return;
    const declines = this.#declines;
    const text = writeMessage(this.seek);
    const message = { text, kind: 'control', tag: this.seek.tag, to: undefined } as const;
    // Asked again after a silence: the broker may have picked a node that was just leaving.
    for (let patience = GRACE; ; patience = Math.min(2 * patience, SILENCE)) {
      await this.#until(() => this.link.status === 'connected');
      if (this.#isOver || !(await broker.sendToResponder(message))) return;
      if (await this.#until(() => this.#declines > declines, patience)) return;
    }
  }

  async #askAll(): Promise<void> {
    if (this.#isOver) return;
    const { link } = this;
    this.#hasAskedAll = true;
    for (const peer of link.peers.keys()) this.#noteAsked(peer);
    this.#sendSeek();
    await this.#until(() => false, GRACE);
    const awaited = link.broker ? this.#searching : link.peers;
    await this.#until(() => [...awaited.keys()].every((node) => this.#declined.has(node)));
  }

  /** Throws if the buffer is full, so that the caller does not wait for an answer to nothing. */
  #sendSeek(): void {
    const { link, seek } = this;
    link.send(link.tags.labelOf(seek.tag), seek)?.catch(ignore);
  }

  #noteAsked(peer: string): void {
    if (this.#asked.has(peer)) return;
    this.#asked.add(peer);
    this.link.peers.set(peer, this.link.peers.get(peer) ?? Date.now());
  }

  #until(condition: () => unknown, limit?: number): Promise<boolean> {
    return this.#changes.until(() => this.#isOver || condition(), limit);
  }
}
