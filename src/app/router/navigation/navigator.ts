import { check } from '../../../core/internal.js';
import type { RouterHistory } from '../history/router-history.js';
import type { Viewport } from '../history/viewport.js';
import type { Locator } from '../locator.js';
import { NotFound } from '../matching/parameter.js';
import type { RouteMatch } from '../route-table.js';
import { Callers, type Caller } from './callers.js';
import type { PageLoader } from './page-loader.js';
import type { Stage } from './stage.js';
import type { Interceptor, Move, NavigationResult, Page, Visit } from './types.js';
import { unlessAborted } from './unless-aborted.js';

/** As many as a browser follows. */
const MAX_REDIRECTS = 20;

interface Navigation {
  to: RouteMatch;
  readonly move: Move;
  /** It goes on as the lifetime of the page that the navigation makes. */
  readonly lifetime: AbortController;
  /** Set by `goForResult`. */
  readonly onResult: Caller['resolve'] | undefined;
  redirectedFrom?: string;
}

/** Takes navigations through their steps. Only the latest goes on. */
export class Navigator {
  readonly interceptors = new Set<{ readonly intercept: Interceptor }>();
  readonly callers = new Callers();
  /** Absent for a history in memory. */
  viewport: Viewport | undefined;
  /** The outcome of the navigation that began last. */
  latest: Promise<NavigationResult> | undefined;
  #pending: Navigation | undefined;

  constructor(
    private readonly history: RouterHistory,
    private readonly locator: Locator,
    private readonly loader: PageLoader,
    private readonly stage: Stage,
  ) {}

  /** Whatever stops it, the history ends at the page on show. */
  navigate(to: RouteMatch, move: Move, onResult?: Caller['resolve']): Promise<NavigationResult> {
    return (this.latest = this.#attempt({ to, move, onResult, lifetime: new AbortController() }));
  }

  cancel(): void {
    const pending = this.#pending;
    this.#pending = undefined;
    pending?.lifetime.abort();
  }

  /** Goes back to the page on show, by traversing, so that no entry is lost. */
  async turnBack(): Promise<void> {
    this.cancel();
    if (this.history.shown) await this.history.goTo(this.history.shown);
  }

  async #attempt(navigation: Navigation): Promise<NavigationResult> {
    const { signal } = navigation.lifetime;
    const previous = this.#pending;
    this.#pending = navigation;
    previous?.lifetime.abort();
    try {
      return await this.#run(navigation);
    } catch (error) {
      return signal.aborted ? { status: 'superseded' } : { status: 'failed', error };
    } finally {
      if (this.#pending === navigation) await this.turnBack();
    }
  }

  async #run(navigation: Navigation): Promise<NavigationResult> {
    const { signal } = navigation.lifetime;
    // Also waits out a commit whose page or receiver has asked for this navigation.
    await unlessAborted(this.history.arrival, signal);
    signal.throwIfAborted();
    if (this.#staysOnPage(navigation)) return this.#commitFragment(navigation);

    const mayLeave = await unlessAborted(this.stage.visit?.page.canLeave?.(), signal);
    if (mayLeave === false) return { status: 'blocked' };
    const refusal = await this.#intercept(navigation);
    if (refusal) return refusal;

    const isReturn = navigation.move === 'traverse' && !navigation.redirectedFrom;
    let visit = isReturn ? this.callers.visitAt(this.history.entry) : undefined;
    if (!visit) {
      let type: new () => Page;
      try {
        type = await unlessAborted(this.loader.load(navigation.to), signal);
      } catch (error) {
        if (signal.aborted || !this.loader.mayReload) throw error;
        return this.#reload(navigation);
      }
      visit = { page: this.loader.construct(type, navigation.to), lifetime: navigation.lifetime };
      await unlessAborted(visit.page.enter?.({ signal }), signal);
    }
    signal.throwIfAborted();
    return this.#commit(navigation, visit);
  }

  /** Follows redirects, by changing the navigation. Gives a result if that is not to go on. */
  async #intercept(navigation: Navigation): Promise<NavigationResult | undefined> {
    const trail = [navigation.to.href];
    while (trail.length <= MAX_REDIRECTS) {
      const verdict = await this.#askInterceptors(navigation);
      if (verdict === true) return undefined;
      if (verdict === false) return { status: 'blocked' };
      const to = this.locator.locate(verdict);
      if (to instanceof NotFound) return { status: 'not-found', reason: to.reason };
      navigation.redirectedFrom ??= navigation.to.href;
      navigation.to = to;
      trail.push(to.href);
    }
    throw new Error(`apollo-rxbus: a redirect loop: ${trail.slice(0, 5).join(' -> ')} -> ...`);
  }

  /** Whether to go on, or the URL to go to instead. */
  async #askInterceptors({ to, lifetime: { signal } }: Navigation): Promise<boolean | string> {
    for (const { intercept } of [...this.interceptors]) {
      signal.throwIfAborted();
      const from = this.stage.current;
      const verdict = await unlessAborted(intercept({ to, from, signal }), signal);
      if (verdict === undefined || verdict === true) continue;
      if (verdict === false) return false;
      // A guard that returns '/login' or null must not let the navigation through.
      const isRedirect = typeof verdict?.redirectTo === 'string';
      check(isRedirect, "an interceptor's result", 'redirect(url), a boolean or undefined');
      return verdict.redirectTo;
    }
    return true;
  }

  /** Whether only the fragment changes. To ask for the very same URL is to ask for a fresh page. */
  #staysOnPage({ to, move, onResult }: Navigation): boolean {
    const { current } = this.stage;
    if (!current || onResult || this.callers.visitAt(this.history.entry)) return false;
    const [here] = this.locator.addressOf(current).split('#');
    const [there, fragment] = this.locator.addressOf(to).split('#');
    return here === there && (fragment !== undefined || move === 'traverse' || move === 'fragment');
  }

  #commitFragment(navigation: Navigation): NavigationResult {
    const { to, move } = navigation;
    navigation.redirectedFrom = this.history.shown?.redirectedFrom;
    // The browser has scrolled already, unless the route is in the fragment too.
    const hasScrolled = move === 'fragment' && !this.history.base.isHash;
    if (move !== 'fragment') this.viewport?.noteOffset();
    this.#enterInHistory(navigation);
    const visit = this.stage.visit!;
    this.callers.answerFrom(this.history.entry.position, visit);
    this.stage.announce(to);
    if (!hasScrolled) this.viewport?.scroll(this.locator.addressOf(to), visit.page);
    return { status: 'done' };
  }

  #commit(navigation: Navigation, visit: Visit): NavigationResult {
    const { to, onResult } = navigation;
    const left = this.stage.visit;
    const leftEntry = this.history.entry;
    this.viewport?.noteOffset();
    this.#enterInHistory(navigation);
    if (onResult && left) this.callers.add({ entry: leftEntry, visit: left, resolve: onResult });
    if (left && left !== visit && !this.callers.has(left)) left.lifetime.abort();
    this.callers.answerFrom(this.history.entry.position, visit);
    this.stage.show(to, visit);
    if (left) this.viewport?.focus(visit.page, this.stage.outlet);
    this.viewport?.scroll(this.locator.addressOf(to), visit.page);
    return { status: 'done' };
  }

  #reload(navigation: Navigation): NavigationResult {
    this.#writeEntry(navigation, { reloaded: true });
    this.cancel();
    this.history.window!.location.reload();
    return { status: 'superseded' };
  }

  #enterInHistory(navigation: Navigation): void {
    this.#writeEntry(navigation, { reloaded: false });
    this.history.shown = this.history.entry;
    this.#pending = undefined;
  }

  #writeEntry(navigation: Navigation, { reloaded }: { reloaded: boolean }): void {
    const { history } = this;
    const { to, move, onResult } = navigation;
    const hasMoved = move === 'traverse' || move === 'fragment';
    const isSameUrl = to.href === history.href;
    const isSameStep = isSameUrl || (hasMoved && !navigation.redirectedFrom);
    const redirectedFrom =
      navigation.redirectedFrom ?? (isSameStep ? history.entry.redirectedFrom : undefined);
    const notes = { reloaded, redirectedFrom };
    if (hasMoved && isSameStep) return history.amend(to.href, notes);
    // An entry that shows no page, or the same one, would be a step for Back that does nothing.
    const isNewStep = move === 'push' && history.shown && (!isSameUrl || onResult);
    history.write(isNewStep ? 'push' : 'replace', to.href, notes);
  }
}
