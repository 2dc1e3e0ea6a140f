import type { Redirect } from '../navigation/redirect.js';

export interface Page {
  enter?(navigation: { signal: AbortSignal }): unknown;
  update?(navigation: { signal: AbortSignal }): unknown;
  shown?(): unknown;
  canLeave?(): boolean | Redirect | PromiseLike<boolean | Redirect>;
  title?: unknown;
  // Those of a Lit element.
  readonly updateComplete?: unknown;
  readonly renderRoot?: unknown;
  requestUpdate?(): void;
  addController?(controller: { hostUpdated(): void }): void;
}

/** A page, with what the router knows about it. */
export interface Visit {
  readonly page: Page;
  /** Aborted when the router is done with the page. */
  readonly lifetime: AbortController;
  /** What the fields had before a URL set them, for a later URL that leaves them out. */
  readonly defaults: object;
  /** Whether a navigation within its route keeps it. */
  readonly isKept: boolean;
  /** Whether it has a method `shown` that is meant for the router. */
  readonly hasShown: boolean;
  /** Whether its `title` may name the document. A parameter of that name is a visitor's text. */
  readonly hasTitle: boolean;
  /** Aborted when the next update begins. */
  latestUpdate?: AbortController;
}

export function isElement(page: unknown): page is Element {
  return typeof Element === 'function' && page instanceof Element;
}

/** Lit draws after an element is connected, and has an `update` method of its own. */
export function isLit(page: Page): boolean {
  return typeof page.requestUpdate === 'function' && 'updateComplete' in page;
}

/** What Lit has yet to draw. It never draws a page that its `connectedCallback` has not seen. */
export function renderOf(page: Page): unknown {
  return isLit(page) && page.renderRoot ? page.updateComplete : undefined;
}
