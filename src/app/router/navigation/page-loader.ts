import { check } from '../../../core/internal.js';
import type { RouterHistory } from '../history/router-history.js';
import { checkMarks } from '../marks.js';
import type { Routes } from '../matching/routes.js';
import type { Page } from '../page/visit.js';
import type { RouteMatch } from '../route-table.js';

/** Only its text tells a chunk that did not arrive from one whose code threw. */
const MISSING_CHUNK = new RegExp(
  [
    'dynamically imported module', // Chromium and Firefox
    'Importing a module script failed', // Safari
    'not a valid JavaScript MIME type', // Safari, if the server answers with the app
    'provide an export named', // chunks of two deploys
    'Unable to preload CSS', // Vite
    'Loading (CSS )?chunk', // webpack
  ].join('|'),
);

/** Fetches and builds pages, and knows when a full load may mend a failure to fetch one. */
export class PageLoader {
  /** The href for which this document was loaded anew, until that page has loaded. */
  #reloadedFor: string | undefined;

  constructor(
    private readonly routes: Routes,
    private readonly history: RouterHistory,
  ) {
    if (history.entry.reloaded) this.#reloadedFor = history.href;
  }

  /**
   * After a deploy, only a new document knows the new chunks' names. One that has been tried would
   * be tried for ever, and offline it would replace the app with the browser's error page.
   */
  mayReloadFor(error: unknown): boolean {
    if (!this.history.window?.navigator.onLine || this.#reloadedFor !== undefined) return false;
    return error instanceof Error && MISSING_CHUNK.test(error.message);
  }

  async load({ path, href }: RouteMatch): Promise<new () => Page> {
    const type = await this.routes.get(path).definition.load();
    if (href === this.#reloadedFor) this.#reloadedFor = undefined;
    return type;
  }

  construct(type: new () => Page, { path }: RouteMatch): Page {
    check(typeof type === 'function', `what the route ${path} loads`, 'a class');
    const isElement = typeof HTMLElement === 'function' && type.prototype instanceof HTMLElement;
    // The browser's own error is "Illegal constructor".
    const isUndefined = isElement && customElements.getName?.(type as never) === null;
    check(!isUndefined, `the page ${type.name}`, 'given to customElements.define');
    const page = new type();
    checkMarks(page, path, this.routes.get(path).definition);
    return page;
  }
}
