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
  #noted = document.title;

  /** A title that other code sets between this and `show`, as `enter()` may, is left alone. */
  note(): void {
    this.#noted = document.title;
  }

  /** Takes away the title of the page before, and follows this one's. */
  show(page: Page | undefined): void {
    const isSetByHand = document.title !== this.#noted;
    if (this.#applied && !isSetByHand) document.title = this.#original;
    this.#applied = '';
    this.#page = page;
    if (page && !this.#followed.has(page)) this.#follow(page);
    try {
      if (isSetByHand) this.#applied = this.#text();
      else this.refresh();
    } catch {
      // Its getter may need what the page has yet to draw. It is read again after that.
    }
  }

  refresh(): void {
    const text = this.#text();
    if (text === this.#applied) return;
    this.#applied = text;
    document.title = text || this.#original;
    this.note();
  }

  #text(): string {
    const page = this.#page ?? {};
    // `@BindView('h1') title` is an element, and throws if there is none.
    const own = Object.getOwnPropertyDescriptor(page, 'title');
    const title = own?.get && !own.enumerable ? undefined : page.title;
    return typeof title === 'string' ? title : '';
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
