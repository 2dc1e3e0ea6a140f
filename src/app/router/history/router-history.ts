import type { RouterHistory as Source } from '@tanstack/history';
import { NO_ORIGIN, type Base } from './base.js';

/** What the router notes in an entry's state, where it outlives a reload. */
export interface EntryNotes {
  /** The destination that an interceptor turned away from. */
  readonly redirectedFrom?: string | undefined;
  /** Whether the document was loaded anew for this entry, because a chunk was missing. */
  readonly reloaded?: boolean;
}

export interface Entry extends EntryNotes {
  readonly id: string;
  /** Only differences count: they say how far to go from one entry to another. */
  readonly position: number;
}

interface State {
  apolloRouter?: Entry;
}

/** A browser says nothing when it ignores `go`, so its arrival is awaited for only this long. */
const TRAVERSAL_TIMEOUT = 2000;

/** The list of visited URLs, from `browserHistory`, `hashHistory` or `memoryHistory`. */
export class RouterHistory {
  /** @internal */
  readonly base: Base;
  /** @internal Absent for a history in memory. */
  readonly window: Window | undefined;
  /** @internal Where the history is. */
  entry: Entry;
  /** @internal The entry of the page on show. The history leaves it first on Back and Forward. */
  shown: Entry | undefined;
  /** @internal Settles when the router's own traversal has arrived. */
  arrival: Promise<void> | undefined;
  readonly #source: Source;
  /** Before the latest move. */
  #href: string;
  #isWriting = false;
  #arrived: (() => void) | undefined;

  /** @internal */
  constructor(source: Source, base: Base, window?: Window) {
    this.#source = source;
    this.base = base;
    this.window = window;
    this.#href = source.location.href;
    this.entry = this.#storedEntry() ?? createEntry(0);
  }

  /** The path, query and fragment that the address bar has, or would have. */
  get href(): string {
    return this.#source.location.href;
  }

  /**
   * Goes one entry back, as the browser's button does.
   *
   * @example
   * backButton.onclick = () => history.back();
   */
  back(): void {
    this.#source.back();
  }

  /**
   * Goes one entry forward, as the browser's button does.
   *
   * @example
   * forwardButton.onclick = () => history.forward();
   */
  forward(): void {
    this.#source.forward();
  }

  /** @internal What a relative URL is resolved against. */
  get url(): string {
    return this.window?.location.href ?? NO_ORIGIN + this.href;
  }

  /** @internal `onMove` hears of Back, Forward and the entries that a browser makes for fragments. */
  listen(onMove: (isNewEntry: boolean) => void): () => void {
    this.entry = this.#storedEntry() ?? this.entry;
    this.#stamp(this.#withRoute());
    const unsubscribe = this.#source.subscribe(({ action }) => {
      if (this.#isWriting) return;
      if (action.type === 'PUSH' || action.type === 'REPLACE') return this.#adopt(action.type);
      const stored = this.#storedEntry();
      // A link to the fragment that the URL has already makes no entry.
      if (stored) this.entry = stored;
      else if (this.href !== this.#href) this.entry = createEntry(this.entry.position + 1);
      if (stored) this.#href = this.href;
      else this.#stamp(this.#withRoute());
      onMove(!stored);
      this.#arrived?.();
    });
    return () => {
      unsubscribe();
      this.#source.destroy();
    };
  }

  /** @internal */
  write(method: 'push' | 'replace', href: string, notes: EntryNotes): void {
    const entry = createEntry(this.entry.position + (method === 'push' ? 1 : 0), notes);
    this.#store(method, href, { apolloRouter: entry });
    this.entry = entry;
  }

  /** @internal Corrects the entry, which stays the same one. */
  amend(href: string, notes: EntryNotes): void {
    this.entry = { ...this.entry, ...notes };
    this.#stamp(href);
  }

  /** @internal */
  async goTo({ position }: Entry): Promise<void> {
    while (this.arrival) await this.arrival;
    if (position === this.entry.position) return;
    const arrival = new Promise<void>((resolve) => {
      const timer = setTimeout(() => this.#arrived?.(), TRAVERSAL_TIMEOUT);
      this.#arrived = () => {
        clearTimeout(timer);
        this.arrival = this.#arrived = undefined;
        resolve();
      };
    });
    this.arrival = arrival;
    this.#source.go(position - this.entry.position);
    await arrival;
  }

  /** Other code has called `pushState` or `replaceState`. As in a browser, the page stays. */
  #adopt(action: 'PUSH' | 'REPLACE'): void {
    const wasShown = this.entry.id === this.shown?.id;
    if (action === 'PUSH') this.entry = createEntry(this.entry.position + 1);
    if (wasShown) this.shown = this.entry;
    this.#href = this.href;
    this.#stamp();
  }

  /** Where the route is in the fragment, a link to `#reviews` has overwritten it. */
  #withRoute(): string {
    const { base, href } = this;
    const { hash } = this.#source.location;
    if (!base.isHash || hash.startsWith('#/')) return href;
    const [address] = (base.addressIn(this.#href) ?? '/').split('#');
    return base.prefix + address + hash;
  }

  #storedEntry(): Entry | undefined {
    return (this.#source.location.state as State).apolloRouter;
  }

  #stamp(href = this.href): void {
    const { state } = this.#source.location;
    // Other code's state is kept, and a primitive has no room for ours.
    if (typeof state !== 'object') return;
    this.#store('replace', href, { ...state, apolloRouter: this.entry });
  }

  #store(method: 'push' | 'replace', href: string, state: State): void {
    this.#isWriting = true;
    try {
      this.#source[method](href, state);
      this.#source.flush();
      this.#href = this.href;
    } finally {
      this.#isWriting = false;
    }
  }
}

function createEntry(position: number, notes?: EntryNotes): Entry {
  return { ...notes, id: Math.random().toString(36).slice(2), position };
}
