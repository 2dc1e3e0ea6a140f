import { hrefOf, NO_ORIGIN, parseUrl, type Base } from '../history/base.js';

const CHANGES = { childList: true, subtree: true, attributeFilter: ['href'] };

/** Gives `aria-current` to links to the page on show: later ones too, and in open shadow roots. */
export class CurrentLinks {
  readonly #base: Base;
  readonly #observer = new MutationObserver((changes) => this.#follow(changes));
  /** An `aria-current` on any other link is its author's. */
  readonly #marked = new WeakSet<Element>();
  readonly #awaitedTags = new Set<string>();
  #here: URL | undefined;

  constructor(base: Base) {
    this.#base = base;
  }

  /** With no `href`, it takes the marks away and rests. */
  show(href: string | undefined): void {
    this.#here = href === undefined ? undefined : this.#addressIn(href);
    if (!this.#here) this.#observer.disconnect();
    this.#enter(document);
  }

  #follow(changes: MutationRecord[]): void {
    for (const { type, target, addedNodes } of changes) {
      if (type === 'attributes') this.#visit(target as Element);
      for (const node of addedNodes) {
        if (!(node instanceof Element) || !node.isConnected) continue;
        for (const element of [node, ...node.querySelectorAll('*')]) this.#visit(element);
      }
    }
  }

  #enter(root: Document | ShadowRoot): void {
    if (this.#here) this.#observer.observe(root, CHANGES);
    for (const element of root.querySelectorAll('*')) this.#visit(element);
  }

  #visit(element: Element): void {
    const { localName, shadowRoot } = element;
    if (localName === 'a') this.#mark(element);
    else if (shadowRoot) this.#enter(shadowRoot);
    else if (localName.includes('-')) this.#awaitDefinition(localName);
  }

  /** An element gets its shadow root when its class is defined, which no observer is told of. */
  #awaitDefinition(tag: string): void {
    if (this.#awaitedTags.has(tag) || customElements.get(tag)) return;
    this.#awaitedTags.add(tag);
    customElements.whenDefined(tag).then(
      () => this.#enter(document),
      // Such as SVG's `font-face`, which can never be defined.
      () => {},
    );
  }

  #mark(link: Element): void {
    if (!this.#isCurrent(link)) {
      if (this.#marked.delete(link)) link.removeAttribute('aria-current');
    } else if (!link.hasAttribute('aria-current')) {
      link.setAttribute('aria-current', 'page');
      this.#marked.add(link);
    }
  }

  /** It has the path, no fragment, and no query value that the page's URL lacks. */
  #isCurrent(link: Element): boolean {
    const here = this.#here;
    const text = link.getAttribute('href');
    if (!here || !text || text === '#') return false;
    const url = parseUrl(text, link.baseURI);
    if (url?.protocol !== location.protocol || url.host !== location.host) return false;
    const there = this.#addressIn(hrefOf(url));
    if (!there || there.hash || pathOf(there) !== pathOf(here)) return false;
    // What an editor holds is saved as it is.
    if (link instanceof HTMLElement && link.isContentEditable) return false;
    return [...there.searchParams].every(([name, value]) =>
      here.searchParams.getAll(name).includes(value),
    );
  }

  #addressIn(href: string): URL | undefined {
    const address = this.#base.addressIn(href);
    return address === undefined ? undefined : parseUrl(NO_ORIGIN + address);
  }
}

function pathOf({ pathname }: URL): string {
  return pathname.replace(/\/$/, '');
}
