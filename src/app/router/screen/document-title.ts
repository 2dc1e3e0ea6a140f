import { prototypesOf } from '../../../core/internal.js';
import { isElement, type Page } from '../page/visit.js';

/** Keeps the document's title that of the page on show. */
export class DocumentTitle {
  /** For the pages that have none. */
  readonly #original = document.title;
  readonly #followed = new WeakSet<Page>();
  #page: Page | undefined;
  /** The page's title that the document was given last. */
  #applied = '';
  #noted = titleNode();

  /** A title that other code sets between this and `show`, as `enter()` may, is left alone. */
  note(): void {
    this.#noted = titleNode();
  }

  /** Takes away the title of the page before, and follows this one's. */
  show(page: Page | undefined): void {
    const isSetByHand = titleNode() !== this.#noted;
    if (this.#applied && !isSetByHand) document.title = this.#original;
    this.#applied = '';
    this.#page = page;
    if (page && !this.#followed.has(page)) this.#follow(page);
    if (isSetByHand) this.#applied = this.#text();
    else this.refresh();
  }

  refresh(): void {
    const text = this.#text();
    if (text === this.#applied) return;
    this.#applied = text;
    document.title = text || this.#original;
    this.note();
  }

  #text(): string {
    try {
      const title = this.#page?.title;
      return typeof title === 'string' ? title : '';
    } catch {
      // Its getter may need what the page has yet to load or draw, which is no reason to fail it.
      return '';
    }
  }

  /** Makes a later `page.title = …` reach the document, and not become an element's tooltip. */
  #follow(page: Page): void {
    this.#followed.add(page);
    page.addController?.({ hostUpdated: () => this.refresh() });
    const holder = [page, ...prototypesOf(page)].find((each) => Object.hasOwn(each, 'title'));
    const isTooltip = holder === HTMLElement.prototype;
    const { writable, configurable } = Object.getOwnPropertyDescriptor(page, 'title') ?? {};
    if (!isTooltip && !(writable && configurable)) return;
    let { title } = page;
    if (isTooltip && isElement(page)) page.removeAttribute('title');
    Object.defineProperty(page, 'title', {
      get: () => title,
      set: (value: unknown) => {
        title = value;
        this.refresh();
      },
      configurable: true,
      enumerable: true,
    });
  }
}

/** Each write to `document.title` makes a new one, also if the text stays the same. */
function titleNode(): Node | null | undefined {
  return document.head.querySelector('title')?.firstChild;
}
