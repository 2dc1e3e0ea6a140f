import type { RouterHistory } from '../history/router-history.js';
import { NotFound } from '../matching/parameter.js';
import type { RouteMatch } from '../route-table.js';
import type { Caller } from './callers.js';
import type { DeadEnd, Move } from './types.js';

/** As many as a browser follows. */
const MAX_REDIRECTS = 20;

/** Where a navigation leads: to a page, or to why there is none. */
export type Destination = RouteMatch | NotFound | Failure;

/** A URL whose page is known to have failed. */
export class Failure {
  constructor(
    readonly error: unknown,
    readonly href: string,
  ) {}
}

/** One navigation, with the redirects that it has followed. */
export class Navigation {
  /** It goes on as the lifetime of the page that the navigation makes. */
  readonly lifetime = new AbortController();
  redirectedFrom: string | undefined;
  /** The answer of the old page's `canLeave`, once it has been asked. */
  mayLeave: boolean | undefined;
  /** Whether the page on show has failed or redirected before it drew anything. */
  replacesBlankPage = false;
  waitsFor: 'interceptor' | 'chunk' | 'enter' | undefined;

  constructor(
    public to: Destination,
    readonly move: Move,
    /** Set by `goForResult`. */
    readonly onResult?: Caller['resolve'],
    /** The hrefs that redirected. */
    private readonly trail: string[] = [],
    /** `notFound` and `failed` get one turn each, for what they redirect to may fail as well. */
    readonly fallbacksAsked = new Set<DeadEnd['status']>(),
  ) {}

  get signal(): AbortSignal {
    return this.lifetime.signal;
  }

  /** Whether the history went there before the router did. */
  get hasMoved(): boolean {
    return this.move === 'traverse' || this.move === 'fragment';
  }

  /** Changes where it leads. */
  redirect(to: Destination): void {
    const from = this.to.href ?? '';
    this.redirectedFrom ??= this.to.href;
    this.trail.push(from);
    if (this.trail.length > MAX_REDIRECTS) {
      const loop = `a redirect loop: ${this.trail.slice(0, 5).join(' -> ')} -> ...`;
      this.to = new Failure(new Error(`apollo-rxbus: ${loop}`), this.redirectedFrom ?? from);
    } else {
      this.to = to;
    }
  }

  /** One that takes this one's place, after its page has been shown. */
  sequel(): Navigation {
    const sequel = new Navigation(this.to, 'replace', undefined, this.trail, this.fallbacksAsked);
    sequel.mayLeave = true;
    return sequel;
  }

  /** Puts its URL in the history. */
  write(history: RouterHistory, { reloaded }: { reloaded: boolean }): void {
    const href = this.to.href ?? history.href;
    const isSameUrl = href === history.href;
    const isSameStep = isSameUrl || (this.hasMoved && !this.redirectedFrom);
    const redirectedFrom =
      this.redirectedFrom ?? (isSameStep ? history.entry.redirectedFrom : undefined);
    const notes = { reloaded, redirectedFrom };
    if (this.hasMoved && isSameStep) return history.amend(href, notes);
    // An entry that shows no page, or the same one, would be a step for Back that does nothing.
    const isNewStep = this.move === 'push' && history.shown && (!isSameUrl || this.onResult);
    history.write(isNewStep ? 'push' : 'replace', href, notes);
  }
}

export function isMatch(to: Destination): to is RouteMatch {
  return !(to instanceof NotFound || to instanceof Failure);
}

export function deadEndOf(to: NotFound | Failure): DeadEnd {
  return to instanceof NotFound
    ? { status: 'not-found', reason: to.reason }
    : { status: 'failed', error: to.error };
}
