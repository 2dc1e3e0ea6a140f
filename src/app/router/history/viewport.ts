import type { RouterHistory } from './router-history.js';

type Offset = [x: number, y: number];

const STORAGE_KEY = 'apollo-rxbus.scroll';
/** More than a browser keeps entries. */
const STORED_OFFSETS = 100;

/** Does for scroll and focus what a browser does when it loads a document. */
export class Viewport {
  /** By the id of a history entry. */
  readonly #offsets = new Map(readStoredOffsets());
  readonly #history: RouterHistory;

  constructor(history: RouterHistory, signal: AbortSignal) {
    this.#history = history;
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
    if (!shown) return;
    this.#offsets.delete(shown.id);
    this.#offsets.set(shown.id, [scrollX, scrollY]);
  }

  /** Scrolls to where the entry was left, else to the address's fragment, else to the top. */
  scroll(address: string, page: object): void {
    const offset = this.#offsets.get(this.#history.entry.id);
    const target = offset ? undefined : fragmentTarget(address, page);
    const [left, top] = offset ?? [0, 0];
    if (target) target.scrollIntoView();
    else scrollTo({ left, top, behavior: 'instant' });
  }

  /** Moves a keyboard or a screen reader to the new page, unless that has taken the focus itself. */
  focus(page: object, outlet: Element | undefined): void {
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

function fragmentTarget(address: string, page: object): Element | null | undefined {
  const fragment = /#(.+)/.exec(address)?.[1];
  if (!fragment) return undefined;
  // Decodes as `decodeURIComponent` does, but bears a broken escape.
  const id = new URLSearchParams(`id=${fragment.replace(/[+&]/g, encodeURIComponent)}`).get('id')!;
  const shadowRoot = page instanceof Element ? page.shadowRoot : undefined;
  return shadowRoot?.getElementById(id) ?? document.getElementById(id);
}
