import { merge, Subject, type Observable, type Subscription } from 'rxjs';
import { TagIndex, type BridgePort, type Tag } from '../../core/internal.js';
import type { Link } from './link/link.js';

/** Its receiver is mostly a logger, and so no sign that an event has been dealt with. */
export const CATCH_ALL = '**';

/** Who would get an event that came in by a link: the bus's receivers, and the other links. */
export class Receivers {
  readonly changes: Observable<unknown>;
  readonly #linkChanges = new Subject<void>();
  readonly #subscription: Subscription;
  /** The receivers' tags, made when first needed after a change. */
  #specific: TagIndex<true> | undefined;

  constructor(
    private readonly port: BridgePort,
    private readonly links: ReadonlyMap<Link, unknown>,
  ) {
    this.changes = merge(port.receiverChanges, this.#linkChanges);
    this.#subscription = this.changes.subscribe(() => (this.#specific = undefined));
  }

  stop(): void {
    this.#subscription.unsubscribe();
  }

  linksChanged(): void {
    this.#linkChanges.next();
  }

  /** Whether there is one beside those of `**`. */
  has(link: Link, tag: Tag): boolean {
    return this.#hasSpecific(tag) || this.#others(link).some(({ tags }) => tags.has(tag));
  }

  /** As `link` writes them in messages, and without the receivers of `**`. */
  patterns(link: Link): string[] {
    const relayed = this.#others(link).flatMap(({ options }) => options.tags);
    const texts = [...this.#specificTags(), ...relayed].filter((tag) => typeof tag === 'string');
    const classes = [...link.options.classes.values()].filter((type) => this.has(link, type));
    return [...texts, ...classes].map((tag) => link.tags.nameOf(tag));
  }

  #hasSpecific(tag: Tag): boolean {
    if (!this.port.hasReceiver(tag)) return false;
    // Without a receiver of `**`, which would match even this tag, no index is needed.
    if (!this.port.hasReceiver(CATCH_ALL)) return true;
    if (!this.#specific) {
      this.#specific = new TagIndex();
      for (const known of this.#specificTags()) this.#specific.set(known, true);
    }
    return this.#specific.match(tag).length > 0;
  }

  #specificTags(): Tag[] {
    return this.port.receiverTags().filter((tag) => tag !== CATCH_ALL);
  }

  #others(link: Link): Link[] {
    return [...this.links.keys()].filter((other) => other !== link);
  }
}
