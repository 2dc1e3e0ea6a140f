import { readHeaders, type Tag } from '../../core/internal.js';
import { AllowList } from '../bridge/link/allow-list.js';
import { Schemas } from '../bridge/link/schemas.js';
import type { LinkOptions } from '../bridge/options.js';
import { Codec } from '../bridge/wire/codec.js';
import type { Payload } from '../bridge/wire/message.js';

const FORMAT_VERSION = 1;

/** An event as a store keeps it. */
export interface StoredEvent extends Payload {
  readonly id: string;
  readonly tag: string;
  readonly headers?: Record<string, string | undefined> | undefined;
}

interface Description {
  id: string;
  tag: Tag;
  data: unknown;
  headers?: StoredEvent['headers'];
}

/** Turns events into stored text and back, with a bridge's payload format. */
export class Format {
  readonly tags: AllowList;
  readonly #codec: Codec;
  readonly #schemas: Schemas;

  constructor(private readonly options: LinkOptions) {
    this.tags = new AllowList(options);
    this.#codec = new Codec(options);
    this.#schemas = new Schemas(options);
  }

  write(head: StoredEvent, data: unknown): string {
    const fields = JSON.stringify({ v: FORMAT_VERSION, ...head });
    return `${fields.slice(0, -1)}${this.#codec.write(data)}}`;
  }

  /** Checks all but the payload. */
  read(text: string): StoredEvent {
    const event = JSON.parse(text) as (StoredEvent & { v?: unknown }) | null;
    if (event?.v !== FORMAT_VERSION) {
      throw new Error(`its format version is ${String(event?.v)}, not ${FORMAT_VERSION}`);
    }
    if (typeof event.id !== 'string' || typeof event.tag !== 'string') {
      throw new Error('it has no id or no tag');
    }
    if (event.headers !== undefined) readHeaders(event.headers);
    return event;
  }

  /** Whatever `tags` says now, since the event may have waited through a change of that. */
  tagOf({ tag }: StoredEvent): Tag {
    if (!tag.startsWith('@')) return tag;
    if (tag.startsWith('@@')) return tag.slice(1);
    const type = this.options.classes.get(tag.slice(1));
    if (!type) throw new Error(`its class "${tag.slice(1)}" is not in classes`);
    return type;
  }

  /** What the handler gets. It is wrapped, since a payload may have a `then`. */
  async checkedDataOf(event: StoredEvent): Promise<{ data: unknown }> {
    const checked = { data: this.#codec.read(event) };
    await this.#schemas.check(
      this.tagOf(event),
      checked.data,
      (data) => void (checked.data = data),
    );
    return checked;
  }

  /** As much as can be read, before any schema. */
  describe(text: string): Description {
    const known: Description = { id: '', tag: '', data: undefined };
    try {
      const event = this.read(text);
      known.id = event.id;
      known.headers = event.headers;
      known.tag = event.tag;
      known.tag = this.tagOf(event);
      known.data = this.#codec.read(event);
    } catch {
      // The error that parked it says why.
    }
    return known;
  }

  /** The tags of a claim for receivers of these. A class stands for its subclasses too. */
  claimedTagsOf(tag: Tag): string[] {
    if (typeof tag === 'string') return [this.tags.nameOf(tag)];
    return [...this.options.classes.values()]
      .filter((type) => type === tag || type.prototype instanceof tag)
      .map((type) => this.tags.nameOf(type));
  }
}
