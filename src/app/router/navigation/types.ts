import type { CurrentRoute, RouteMatch, RouteTable } from '../route-table.js';
import type { Redirect } from './redirect.js';

export type NavigationResult =
  | { readonly status: 'done' | 'blocked' | 'superseded' }
  | { readonly status: 'not-found'; readonly reason: string }
  | { readonly status: 'failed'; readonly error: unknown };

type Verdict = Redirect | boolean | undefined | void;

/** Runs before a page loads. It returns `false` to block, a `redirect`, or nothing to go on. */
export type Interceptor<Table extends RouteTable = RouteTable> = (navigation: {
  readonly to: RouteMatch<Table>;
  readonly from: CurrentRoute<Table> | undefined;
  /** Aborts when the navigation is superseded or refused, or its page is left. */
  readonly signal: AbortSignal;
}) => Verdict | PromiseLike<Verdict>;

export interface Page {
  enter?(navigation: { signal: AbortSignal }): unknown;
  canLeave?(): boolean | PromiseLike<boolean>;
}

/** A page, with the way to tell it that the router is done with it. */
export interface Visit {
  readonly page: Page;
  readonly lifetime: AbortController;
}

/**
 * What a navigation does to the history. `'traverse'` is for one that the history has made already:
 * the first, Back and Forward. `'fragment'` is that too, for a new entry that the browser made.
 */
export type Move = 'push' | 'replace' | 'traverse' | 'fragment';
