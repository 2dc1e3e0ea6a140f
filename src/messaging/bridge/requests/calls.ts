import { RequestError } from '../../../core/index.js';
import type { CarriedEvent } from '../../../core/internal.js';
import { dropped } from '../errors.js';
import type { Link } from '../link/link.js';
import { RecentMap } from '../recent-map.js';
import { deferred, type Deferred } from '../waiting.js';
import { identityOf } from '../wire/identity.js';
import type { Identity, Notice, Question, Reply } from '../wire/message.js';
import { failureIn } from './failures.js';
import { Search } from './search.js';

/** How often a request is offered anew when its responder goes between offer and request. */
const ATTEMPTS = 3;

/** The note that an incoming request carries across the bus. */
export interface RequestOrigin {
  readonly link: Link;
  readonly via: readonly string[];
  /** As it was sent, before any schema. */
  readonly value: unknown;
  /** Set once it is certain that no responder has run it. */
  unanswered?: boolean;
}

/** Whoever waits for a search or a call. */
export interface Asker {
  readonly tag: string;
  readonly via: readonly string[];
  readonly links: readonly Link[];
  readonly deadline: number;
  /** Called when the asker stops waiting. */
  readonly finished: (() => void)[];
}

/** What only the chosen responder gets. */
interface Content {
  readonly value: unknown;
  readonly identity: Identity;
}

interface Route {
  readonly link: Link;
  readonly node: string;
}

interface Call extends Route {
  readonly tag: string;
  readonly reply: Deferred<Reply>;
}

/** The asking side: finds a node for each request that has no responder here, and calls it. */
export class Calls {
  readonly #searches = new Map<string, Search[]>();
  readonly #calls = new Map<string, Call>();
  readonly #withdrawn = new RecentMap<string, string>(4096);
  #count = 0;

  constructor(
    private readonly node: string,
    private readonly links: ReadonlyMap<Link, unknown>,
  ) {}

  linksFor(tag: string, except: Link | undefined): Link[] {
    return [...this.links.keys()].filter((link) => link !== except && link.tags.has(tag));
  }

  ask(
    event: CarriedEvent,
    timeout: number,
    finished: (() => void)[],
  ): Promise<unknown> | undefined {
    const tag = event.tag as string;
    const { origin } = event as { origin?: RequestOrigin };
    const links = this.linksFor(tag, origin?.link);
    if (!links.length) {
      if (origin) origin.unanswered = true;
      return undefined;
    }
    const via = [...(origin?.via ?? []), this.node];
    const asker = { tag, via, links, deadline: Date.now() + timeout, finished };
    const value = origin ? origin.value : event.data;
    return this.#ask(asker, { value, identity: identityOf(event) }, origin);
  }

  /** Searches all the asker's links at once. The first offer wins. */
  async find(asker: Asker, id: string): Promise<Route | undefined> {
    const searches = asker.links
      .filter((link) => this.links.has(link))
      .map((link) => new Search(link, this.#question('seek', id, link, asker)));
    const stop = (): void => searches.forEach((search) => search.stop());
    this.#searches.set(id, searches);
    asker.finished.push(stop);
    let route: Route | undefined;
    try {
      await Promise.all(
        searches.map(async (search) => {
          const node = await search.run();
          if (node === undefined) return;
          route ??= { link: search.link, node };
          stop();
        }),
      );
      return route;
    } finally {
      stop();
      this.#searches.delete(id);
    }
  }

  receive(link: Link, message: Notice | Reply): void {
    if (message.kind === 'reply') {
      const call = this.#calls.get(message.id);
      if (call?.link === link && call.node === message.from) call.reply.resolve(message);
      // An offer can be withdrawn before its call has begun.
      else if (message.outcome === 'no-responder') this.#withdrawn.set(message.id, message.from);
    } else {
      this.#searches
        .get(message.id)
        ?.find((search) => search.link === link)
        ?.hear(message);
    }
  }

  /** The link's status or its peers have changed. */
  review(link: Link): void {
    for (const search of [...this.#searches.values()].flat()) {
      if (search.link !== link) continue;
      if (this.links.has(link)) search.review();
      else search.stop();
    }
  }

  /** Fails the calls to a node that has left, or to all on a link. */
  abandon(link: Link, node?: string): void {
    for (const [id, call] of this.#calls) {
      if (call.link !== link || (node !== undefined && call.node !== node)) continue;
      if (node === undefined) this.#cancel(id);
      call.reply.reject(new RequestError('unbound', call.tag));
    }
  }

  async #ask(asker: Asker, content: Content, origin?: RequestOrigin): Promise<unknown> {
    const { tag } = asker;
    let waiting = true;
    asker.finished.push(() => (waiting = false));
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const id = `${this.node}-${++this.#count}`;
      const route = await this.find(asker, id);
      if (!route || !waiting) break;
      if (!this.links.has(route.link) || this.#withdrawn.get(id) === route.node) continue;
      const reply = await this.#call(route, id, asker, content);
      if (reply.outcome === 'no-responder') continue;
      let payload: unknown;
      try {
        payload = route.link.codec.read(reply);
      } catch (error) {
        throw dropped(tag, error);
      }
      if (reply.outcome === 'result') return payload;
      throw failureIn(reply.outcome, payload, tag);
    }
    if (origin) origin.unanswered = true;
    throw new RequestError('no-responder', tag);
  }

  async #call(
    route: Route,
    id: string,
    asker: Asker,
    { value, identity }: Content,
  ): Promise<Reply> {
    const { link, node } = route;
    const reply = deferred<Reply>();
    this.#calls.set(id, { ...route, tag: asker.tag, reply });
    asker.finished.push(() => this.#cancel(id));
    try {
      const request = { ...this.#question('request', id, link, asker), to: node, ...identity };
      link.send(asker.tag, request, value)?.catch(reply.reject);
      return await reply.promise;
    } finally {
      this.#calls.delete(id);
    }
  }

  #cancel(id: string): void {
    const call = this.#calls.get(id);
    this.#calls.delete(id);
    call?.link.sendBestEffort({ kind: 'cancel', from: this.node, to: call.node, id });
  }

  #question(kind: Question['kind'], id: string, link: Link, asker: Asker): Question {
    const { via, deadline } = asker;
    const timeout = deadline === Infinity ? undefined : Math.max(1, deadline - Date.now());
    return { kind, from: this.node, tag: link.tags.nameOf(asker.tag), id, via, timeout };
  }
}
