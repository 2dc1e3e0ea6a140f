import type { SubscriptionBinder } from '../../core/index.js';
import type { BridgePort, Tag } from '../../core/internal.js';
import { cannotSend } from './errors.js';
import type { Link } from './link/link.js';

/** Refuses the sends of links whose server connection has closed for good, or they would vanish. */
export class LostLinks {
  readonly #refusals = new Map<Link, SubscriptionBinder>();

  constructor(
    private readonly port: BridgePort,
    /** Whether an open link of the same name takes the tag now. */
    private readonly isReplaced: (link: Link, tag: Tag) => boolean,
  ) {}

  add(link: Link): void {
    for (const earlier of this.#refusals.keys()) {
      if (keyOf(earlier) === keyOf(link)) this.delete(earlier);
    }
    const refuse: Parameters<BridgePort['link']>[1] = (data, { tag, remote, origin }) => {
      if (this.isReplaced(link, tag)) return;
      const reason = 'its connection has closed for good; bridge a new one, or close() the link';
      const error = cannotSend(tag, new Error(reason));
      // As a handler's failure, it would have an acknowledged event delivered again.
      if (remote) link.report(error, tag, data, origin);
      else throw error;
    };
    Object.defineProperty(refuse, 'name', { value: link.name });
    this.#refusals.set(link, this.port.link(link.options.tags, refuse));
  }

  delete(link: Link): void {
    link.isLost = false;
    this.#refusals.get(link)?.unbind();
    this.#refusals.delete(link);
  }
}

function keyOf({ name, tags }: Link): string {
  return JSON.stringify([name, tags.patterns]);
}
