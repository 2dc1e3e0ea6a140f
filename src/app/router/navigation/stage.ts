import type { Apollo } from '../../../core/index.js';
import { markLocal } from '../../../core/internal.js';
import type { CurrentRoute, RouteMatch } from '../route-table.js';
import type { Page, Visit } from './types.js';

const ROUTE_CHANGED = 'route.changed';

/** Holds the page on show: in the outlet, bound to the bus, and announced there. */
export class Stage {
  current: CurrentRoute | undefined;
  visit: Visit | undefined;

  constructor(
    private readonly bus: Apollo,
    readonly outlet: Element | undefined,
  ) {}

  /** If binding throws, the page is still the current one. */
  show(match: RouteMatch, visit: Visit): void {
    const { page } = visit;
    // Also so that the new page's sticky receivers are not handed the old route.
    this.clear();
    this.visit = visit;
    this.current = { ...match, page };
    if (isElement(page)) this.outlet?.replaceChildren(page);
    try {
      // An element is its own root for view bindings. Any other page draws in the outlet.
      this.bus.bind(page, this.outlet && !isElement(page) ? { root: this.outlet } : undefined);
    } finally {
      this.announce(match);
    }
  }

  /** Tells the bus where the page on show is now. */
  announce(match: RouteMatch): void {
    if (!this.visit) return;
    // Local, or tabs that bridge every tag would steer each other.
    this.current = markLocal({ ...match, page: this.visit.page }, match);
    this.bus.sendSticky(ROUTE_CHANGED, this.current);
  }

  clear(): void {
    const page = this.visit?.page;
    if (!page) return;
    this.bus.unbind(page);
    if (this.outlet && isElement(page)) page.remove();
    this.visit = this.current = undefined;
    this.bus.removeStickyEvent(ROUTE_CHANGED);
  }
}

function isElement(page: Page): page is Page & Element {
  return typeof Element === 'function' && page instanceof Element;
}
