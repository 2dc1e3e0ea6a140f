import { check } from '../../../core/internal.js';
import type { RouterHistory } from '../history/router-history.js';
import { checkMarks } from '../marks.js';
import type { Routes } from '../matching/routes.js';
import type { RouteMatch } from '../route-table.js';
import type { Page } from './types.js';

/** Milliseconds after which a first page that is still loading is probably in a deadlock. */
const FIRST_LOAD_PATIENCE = 10_000;

/** Fetches and builds pages, and knows when a full load may mend a failure to fetch one. */
export class PageLoader {
  /** The href for which this document was loaded anew, until that page has loaded. */
  #reloadedFor: string | undefined;

  constructor(
    private readonly routes: Routes,
    private readonly history: RouterHistory,
    private readonly warn: (code: string, message: string) => void,
  ) {
    if (history.entry.reloaded) this.#reloadedFor = history.href;
  }

  /**
   * After a deploy, only a new document knows the new chunks' names. One that has been tried would
   * be tried for ever, and offline it would replace the app with the browser's error page.
   */
  get mayReload(): boolean {
    return !!this.history.window?.navigator.onLine && this.#reloadedFor === undefined;
  }

  async load({ path, href }: RouteMatch): Promise<new () => Page> {
    const isFirst = !this.history.shown;
    const timer = isFirst
      ? setTimeout(() => this.#warnOfStall(path), FIRST_LOAD_PATIENCE)
      : undefined;
    try {
      const type = await this.routes.get(path).definition.load();
      if (href === this.#reloadedFor) this.#reloadedFor = undefined;
      return type;
    } finally {
      clearTimeout(timer);
    }
  }

  construct(type: new () => Page, { path, params }: RouteMatch): Page {
    check(typeof type === 'function', `what the route ${path} loads`, 'a class');
    const isElement = typeof HTMLElement === 'function' && type.prototype instanceof HTMLElement;
    // The browser's own error is "Illegal constructor".
    const isUndefined = isElement && customElements.getName?.(type as never) === null;
    check(!isUndefined, `the page ${type.name}`, 'given to customElements.define');
    const page = new type();
    checkMarks(page, path, this.routes.get(path).definition);
    return Object.assign(page, params);
  }

  #warnOfStall(path: string): void {
    this.warn(
      'page-stalled',
      `apollo-rxbus: the page at ${path} is still loading. If its chunk imports a module that awaits router.start() at the top level, each waits for the other: remove that await`,
    );
  }
}
