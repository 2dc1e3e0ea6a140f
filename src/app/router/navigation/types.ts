import type { CurrentRoute, RouteMatch, RouteTable } from '../route-table.js';
import type { Redirect } from './redirect.js';

export type NavigationResult =
  { readonly status: 'done' | 'blocked' | 'superseded' } | NotFoundResult | FailedResult;

export interface NotFoundResult {
  readonly status: 'not-found';
  readonly reason: string;
}

export interface FailedResult {
  readonly status: 'failed';
  readonly error: unknown;
}

/** The result of a navigation that has no page to show. */
export type DeadEnd = NotFoundResult | FailedResult;

type Verdict = Redirect | boolean | undefined | void;

/** Runs before a page loads. It returns `false` to block, a `redirect`, or nothing to go on. */
export type Interceptor<Table extends RouteTable = RouteTable> = (navigation: {
  readonly to: RouteMatch<Table>;
  readonly from: CurrentRoute<Table> | undefined;
  /** Aborts when the navigation is superseded or refused, or its page is left. */
  readonly signal: AbortSignal;
}) => Verdict | PromiseLike<Verdict>;

export type Warn = (code: string, message: string) => void;

/**
 * What a navigation does to the history. `'traverse'` is for one that the history has made already:
 * the first, Back and Forward. `'fragment'` is that too, for a new entry that the browser made.
 */
export type Move = 'push' | 'replace' | 'traverse' | 'fragment';
