import { merge, Subject, type Observable } from 'rxjs';
import type { BridgePort, Tag } from '../../core/internal.js';
import type { Link } from './link/link.js';

/** Who would get an event that came in by a link: the bus's receivers, and the other links. */
export class Receivers {
  readonly changes: Observable<unknown>;
  readonly #linkChanges = new Subject<void>();

  constructor(
    private readonly port: BridgePort,
    private readonly links: ReadonlyMap<Link, unknown>,
  ) {
    this.changes = merge(port.receiverChanges, this.#linkChanges);
  }

  linksChanged(): void {
    this.#linkChanges.next();
  }

  has(link: Link, tag: Tag): boolean {
    return this.port.hasReceiver(tag) || this.#others(link).some(({ tags }) => tags.has(tag));
  }

  /** As `link` writes them in messages. */
  patterns(link: Link): string[] {
    const relayed = this.#others(link).flatMap(({ options }) => options.tags);
    const texts = [...this.port.receiverTags(), ...relayed].filter(
      (tag) => typeof tag === 'string',
    );
    const classes = [...link.options.classes.values()].filter((type) => this.has(link, type));
    return [...texts, ...classes].map((tag) => link.tags.nameOf(tag));
  }

  #others(link: Link): Link[] {
    return [...this.links.keys()].filter((other) => other !== link);
  }
}
