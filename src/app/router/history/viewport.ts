import type { RouterHistory } from './router-history.js';
import { ScrollGoal, type Offset } from './scroll-goal.js';

const STORAGE_KEY = 'apollo-rxbus.scroll';
/** More than a browser keeps entries. */
const STORED_OFFSETS = 100;

/** Does for scroll and focus what a browser does when it loads a document. */
export class Viewport {
  /** By the id of a history entry. */
  readonly #offsets = new Map(readStoredOffsets());
  readonly #history: RouterHistory;
  readonly #isPageCovered: () => boolean;
  #goal: ScrollGoal | undefined;

  /** `isPageCovered` tells if the next page has drawn over the one on show. */
  constructor(history: RouterHistory, isPageCovered: () => boolean, signal: AbortSignal) {
    this.#history = history;
    this.#isPageCovered = isPageCovered;
    signal.addEventListener('abort', () => this.#goal?.abandon());
    // The browser would scroll the old page, before the new one has loaded.
    window.history.scrollRestoration = 'manual';
    signal.addEventListener('abort', () => (window.history.scrollRestoration = 'auto'));
    // It scrolls to a fragment before the router hears of it, so the offset is noted beforehand.
    addEventListener('scroll', () => this.noteOffset(), { signal, passive: true });
    addEventListener('click', () => this.noteOffset(), { signal, capture: true });
    addEventListener('pagehide', () => this.#storeOffsets(), { signal });
  }

  noteOffset(): void {
    const { shown } = this.#history;
    // Either way, the window is not where the user has put it.
    if (!shown || this.#goal?.isShortOfOffset || this.#isPageCovered()) return;
    this.#offsets.delete(shown.id);
    this.#offsets.set(shown.id, [scrollX, scrollY]);
  }

  /** Scrolls to where the entry on show was left, else to the fragment, else to the top. */
  scroll(address: string, page: object | undefined): void {
    const offset = this.#offsets.get(this.#history.shown?.id ?? '');
    this.#goal?.abandon();
    this.#goal = new ScrollGoal(offset ?? [0, 0], page);
    if (!offset) this.seek(address, page);
  }

  /** Scrolls to the address's fragment. With none, the window stays where it is. */
  seek(address: string, page: object | undefined): void {
    const fragment = /#(.+)/.exec(address)?.[1];
    this.#goal?.abandon();
    this.#goal = fragment ? new ScrollGoal(fragment, page) : undefined;
  }

  /** Goes on scrolling now, and not at the next frame, for the page has drawn more. */
  catchUp(): void {
    this.#goal?.pursue();
  }

  /** Moves a keyboard or a screen reader to the new page, unless that has taken the focus itself. */
  focus(page: object | undefined, outlet: Element | undefined): void {
    const isShown = page instanceof Element && page.isConnected;
    if (isShown && page.contains(document.activeElement)) return;
    const area = isShown ? page : (outlet ?? document.body);
    const find = (selector: string): Element | null =>
      area.shadowRoot?.querySelector(selector) ?? area.querySelector(selector);
    const target = (find('[autofocus]') ?? find('h1') ?? find('h2') ?? area) as HTMLElement;
    if (target.tabIndex < 0) target.tabIndex = -1;
    target.focus({ preventScroll: true });
  }

  #storeOffsets(): void {
    this.noteOffset();
    try {
      const newest = [...this.#offsets].slice(-STORED_OFFSETS);
      sessionStorage.setItem(STORAGE_KEY, JSON.stringify(newest));
    } catch {
      // Where storage is forbidden or full, a reload starts at the top.
    }
  }
}

function readStoredOffsets(): [string, Offset][] {
  try {
    return JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? '[]') as [string, Offset][];
  } catch {
    return [];
  }
}
