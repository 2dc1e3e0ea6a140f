import { isElement, type Page } from '../page/visit.js';

/** The element that pages are shown in. */
export class Outlet {
  /** What stands in for a page. */
  #fallback: ChildNode[] = [];
  /** What it held when a page that is no element began to draw. */
  #saved: ChildNode[] | undefined;
  /** What the page on show found here. It is the page before's, if that was no element. */
  #leftOver = new WeakSet<Node>();
  /** Of the page on show. A browser tells only the window when a `connectedCallback` throws. */
  #crash: ErrorEvent | undefined;

  constructor(readonly element: Element) {}

  /** Whether a page has drawn here that is not yet on show. */
  get isDrawnOver(): boolean {
    const saved = this.#saved;
    if (!saved) return false;
    const now = this.#children();
    return now.length !== saved.length || now.some((node, at) => node !== saved[at]);
  }

  /** A page that is no element draws here in `enter()`, and may never be shown after all. */
  save(): void {
    this.#saved = this.#children();
  }

  /** Puts back what was saved. Gives whether there was anything to undo. */
  restore(): boolean {
    const { isDrawnOver } = this;
    if (isDrawnOver) this.element.replaceChildren(...this.#saved!);
    this.#saved = undefined;
    return isDrawnOver;
  }

  showPage(page: Page): void {
    this.#leftOver = new WeakSet(this.#saved);
    this.#saved = undefined;
    this.removeFallback();
    this.#crash = undefined;
    if (!isElement(page)) return;
    const window = page.ownerDocument.defaultView;
    const noteCrash = (event: ErrorEvent): void => void (this.#crash ??= event);
    window?.addEventListener('error', noteCrash);
    this.element.replaceChildren(page);
    window?.removeEventListener('error', noteCrash);
  }

  /** Throws what the page threw as it was connected, if that has left nothing to see. */
  checkConnected(page: Page): void {
    const crash = this.#crash;
    if (crash && this.isBlank(page)) throw crash.error ?? new Error(crash.message);
  }

  showFallback(content: Node | string): void {
    this.element.replaceChildren(content);
    this.#fallback = this.#children();
  }

  removeFallback(): void {
    for (const node of this.#fallback.splice(0)) {
      if (node.parentNode === this.element) node.remove();
    }
  }

  /** Whether the page has drawn nothing that could be seen. */
  isBlank(page: Page): boolean {
    const area = isElement(page) ? (page.shadowRoot ?? page) : this.element;
    return [...(area.childNodes ?? [])].every(
      (node) => this.#leftOver.has(node) || ['STYLE', '#comment'].includes(node.nodeName),
    );
  }

  #children(): ChildNode[] {
    // The option's type asks only for `replaceChildren`.
    return [...(this.element.childNodes ?? [])];
  }
}
