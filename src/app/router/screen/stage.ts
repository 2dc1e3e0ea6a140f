import type { Apollo } from '../../../core/index.js';
import { markLocal } from '../../../core/internal.js';
import type { RouterHistory } from '../history/router-history.js';
import { Viewport } from '../history/viewport.js';
import { isElement, type Page, type Visit } from '../page/visit.js';
import type { CurrentRoute, RouteMatch } from '../route-table.js';
import { CurrentLinks } from './current-links.js';
import { DocumentTitle } from './document-title.js';
import type { Content } from './fallbacks.js';
import { Outlet } from './outlet.js';

const ROUTE_CHANGED = 'route.changed';

/** Holds the page on show: in the outlet, bound to the bus, and announced there. */
export class Stage {
  current: CurrentRoute | undefined;
  visit: Visit | undefined;
  readonly outlet: Outlet | undefined;
  // A history in memory leaves the window and the document alone.
  viewport: Viewport | undefined;
  title: DocumentTitle | undefined;
  #links: CurrentLinks | undefined;
  /** The signal of a page that is no element, while it enters. */
  #expected: AbortSignal | undefined;

  constructor(
    private readonly bus: Apollo,
    private readonly history: RouterHistory,
    outlet: Element | undefined,
  ) {
    this.outlet = outlet && new Outlet(outlet);
  }

  /** Takes charge of the window, until `signal` aborts. */
  open(signal: AbortSignal): void {
    if (!this.history.window) return;
    this.viewport = new Viewport(this.history, () => !!this.outlet?.isDrawnOver, signal);
    this.title = new DocumentTitle();
    this.#links = new CurrentLinks(this.history.base);
  }

  /** Call it before a page is made. If `signal` aborts before it is shown, it leaves no trace. */
  expect(type: new () => Page, signal: AbortSignal): void {
    this.viewport?.noteOffset();
    if (isElement(type?.prototype)) return;
    this.outlet?.save();
    this.#expected = signal;
    signal.addEventListener('abort', () => {
      if (this.#expected !== signal) return;
      this.#expected = undefined;
      if (this.outlet?.restore()) this.viewport?.scroll('', undefined);
    });
  }

  /** Puts the page back, if one that ignored its signal has drawn over it since. */
  reclaim(): void {
    const page = this.visit?.page;
    if (!this.#expected && isElement(page) && !page.parentNode) this.outlet?.showPage(page);
  }

  /** If binding throws, the page is still the current one. */
  show(match: RouteMatch, visit: Visit): void {
    const { page } = visit;
    // Also so that the new page's sticky receivers are not handed the old route.
    this.#clear();
    this.#expected = undefined;
    this.visit = visit;
    this.current = { ...match, page };
    this.title?.show(visit.hasTitle ? page : undefined);
    this.outlet?.showPage(page);
    try {
      // An element is its own root for view bindings. Any other page draws in the outlet.
      const root = isElement(page) ? undefined : this.outlet?.element;
      this.bus.bind(page, root && { root });
    } finally {
      this.announce(match);
    }
  }

  showFallback(content: Content): void {
    this.#clear();
    this.title?.note();
    this.title?.show(isElement(content) ? (content as Page) : undefined);
    this.#links?.show(undefined);
    this.outlet?.showFallback(content);
  }

  /** Tells the bus where the page on show is now. */
  announce(match: RouteMatch): void {
    if (!this.visit) return;
    // Local, or tabs that bridge every tag would steer each other.
    this.current = markLocal({ ...match, page: this.visit.page }, match);
    this.#links?.show(match.href);
    this.bus.sendSticky(ROUTE_CHANGED, this.current);
  }

  close(): void {
    this.#clear();
    this.outlet?.removeFallback();
    this.title?.note();
    this.title?.show(undefined);
    this.#links?.show(undefined);
  }

  #clear(): void {
    const page = this.visit?.page;
    if (!page) return;
    this.bus.unbind(page);
    if (this.outlet && isElement(page)) page.remove();
    this.visit = this.current = undefined;
    this.bus.removeStickyEvent(ROUTE_CHANGED);
  }
}
