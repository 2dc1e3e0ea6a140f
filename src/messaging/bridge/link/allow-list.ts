import type { EventClass } from '../../../core/index.js';
import { TagIndex, type Tag } from '../../../core/internal.js';
import { cannotSend } from '../errors.js';
import type { LinkOptions } from '../options.js';
import { RecentMap } from '../recent-map.js';

/**
 * Knows which tags may cross a link, and their names in messages: an event class goes as `@` and
 * its registered name, so a tag that begins with `@` gets a second one.
 */
export class AllowList {
  /** What a transport should listen for. */
  readonly patterns: readonly string[];
  readonly #index = new TagIndex<true>();
  readonly #verdicts = new RecentMap<Tag, boolean>(2048);
  readonly #classes: ReadonlyMap<string, EventClass>;
  readonly #classNames = new Map<Tag, string>();

  constructor({ tags, classes }: LinkOptions) {
    this.#classes = classes;
    for (const tag of tags) this.#index.set(tag, true);
    classes.forEach((type, name) => this.#classNames.set(type, `@${name}`));
    this.patterns = [
      ...tags.filter((tag) => typeof tag === 'string'),
      ...[...classes.values()].filter((type) => this.has(type)),
    ].map((tag) => this.nameOf(tag));
  }

  has(tag: Tag): boolean {
    let allowed = this.#verdicts.get(tag);
    if (allowed === undefined) {
      this.#verdicts.set(tag, (allowed = this.#index.match(tag).length > 0));
    }
    return allowed;
  }

  nameOf(tag: Tag): string {
    if (typeof tag === 'string') return tag.startsWith('@') ? `@${tag}` : tag;
    const name = this.#classNames.get(tag);
    if (!name) throw cannotSend(tag, new Error("its class is not in this link's classes"));
    return name;
  }

  /** The tag that a message means, if it may enter. */
  admit(name: string): Tag | undefined {
    let tag: Tag | undefined = name;
    if (name.startsWith('@')) {
      tag = name.startsWith('@@') ? name.slice(1) : this.#classes.get(name.slice(1));
    }
    return tag && this.has(tag) ? tag : undefined;
  }

  /** The tag under which to report a message, whether it may enter or not. */
  labelOf(name: string): Tag {
    return this.admit(name) ?? name;
  }
}
