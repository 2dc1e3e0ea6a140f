import type { Locator } from '../locator.js';
import { NotFound } from '../matching/parameter.js';
import type { Pages } from '../page/pages.js';
import type { Page, Visit } from '../page/visit.js';
import type { RouteMatch } from '../route-table.js';
import type { Caller, Callers } from './callers.js';
import { changeBetween } from './change.js';
import { Commits, type Work } from './commits.js';
import { leaveDeadEnd, type DeadEndParts } from './dead-ends.js';
import { askInterceptors, askPage, type Interceptors } from './guards.js';
import { deadEndOf, Failure, isMatch, Navigation, type Destination } from './navigation.js';
import type { PageLoader } from './page-loader.js';
import { isRedirect, rethrowUnlessRedirect, type Redirect } from './redirect.js';
import { watchForStall } from './stalls.js';
import type { DeadEnd, Move, NavigationResult, Warn } from './types.js';
import { childOf, unlessAborted } from './unless-aborted.js';

interface Parts extends DeadEndParts {
  readonly locator: Locator;
  readonly loader: PageLoader;
  readonly pages: Pages;
  readonly warn: Warn;
}

type Step = NavigationResult | Redirect;

/** Takes navigations through their steps. Only the latest goes on. */
export class Navigator {
  readonly interceptors: Interceptors = new Set();
  /** The outcome of the navigation that began last. */
  latest: Promise<NavigationResult> | undefined;
  readonly #commits: Commits;
  #pending: Navigation | undefined;

  constructor(private readonly parts: Parts) {
    this.#commits = new Commits(parts.history, parts.locator, parts.pages, parts.stage);
  }

  get callers(): Callers {
    return this.#commits.callers;
  }

  /** Whatever stops it, the history ends at what is on show. */
  async navigate(
    to: RouteMatch | NotFound,
    move: Move,
    onResult?: Caller['resolve'],
  ): Promise<NavigationResult> {
    if (to instanceof NotFound) {
      const result = deadEndOf(to);
      if (!to.href || !this.parts.fallbacks.isGiven(result)) return this.refuse(result);
    }
    return this.#begin(new Navigation(to, move, onResult));
  }

  /** Goes to the URL that the history has already. */
  followHistory(move: 'traverse' | 'fragment'): Promise<NavigationResult> {
    const { history, locator } = this.parts;
    const to = this.#locate(() => locator.locateExactly(history.url));
    return this.#begin(new Navigation(to, move));
  }

  /** For a call that leads nowhere. It disturbs nothing, but does not leave the outlet empty. */
  async refuse(result: DeadEnd): Promise<NavigationResult> {
    const { history } = this.parts;
    if (history.shown || this.#pending) return result;
    const to =
      result.status === 'failed'
        ? new Failure(result.error, history.href)
        : new NotFound(result.reason);
    return this.#begin(new Navigation(to, 'replace'));
  }

  cancel(): void {
    const pending = this.#pending;
    this.#pending = undefined;
    pending?.lifetime.abort();
  }

  #begin(navigation: Navigation): Promise<NavigationResult> {
    return (this.latest = this.#attempt(navigation));
  }

  async #attempt(navigation: Navigation): Promise<NavigationResult> {
    const { history, warn } = this.parts;
    const stopWatching = watchForStall(navigation, history, warn);
    const previous = this.#pending;
    this.#pending = navigation;
    previous?.lifetime.abort();
    try {
      return await this.#run(navigation);
    } catch (error) {
      return navigation.signal.aborted ? { status: 'superseded' } : { status: 'failed', error };
    } finally {
      stopWatching();
      if (this.#pending === navigation) {
        this.cancel();
        // By traversing, so that no entry is lost.
        if (history.shown) await history.goTo(history.shown);
      }
    }
  }

  async #run(navigation: Navigation): Promise<NavigationResult> {
    const { history, locator, stage } = this.parts;
    const { signal } = navigation;
    // Also waits out a commit whose page or receiver has asked for this navigation.
    await unlessAborted(history.arrival, signal);
    stage.title?.note();
    for (;;) {
      signal.throwIfAborted();
      const { to } = navigation;
      let step = isMatch(to) ? await this.#tryPage(navigation, to) : deadEndOf(to);
      if ('status' in step && this.#pending === navigation) {
        step = await this.#fallBack(navigation, step);
      }
      if ('status' in step) return step;
      const { redirectTo } = step;
      navigation.redirect(this.#locate(() => locator.locate(redirectTo)));
    }
  }

  /** A parameter's schema may throw. */
  #locate(locate: () => RouteMatch | NotFound): Destination {
    try {
      return locate();
    } catch (error) {
      return new Failure(error, this.parts.history.href);
    }
  }

  async #tryPage(navigation: Navigation, to: RouteMatch): Promise<Step> {
    try {
      return await this.#goToPage(navigation, to);
    } catch (error) {
      navigation.signal.throwIfAborted();
      return isRedirect(error) ? error : { status: 'failed', error };
    }
  }

  async #goToPage(navigation: Navigation, to: RouteMatch): Promise<Step> {
    const { history, locator, stage, pages, report } = this.parts;
    const { visit: left, current: from } = stage;
    const { signal, move, redirectedFrom } = navigation;
    const isReturn = move === 'traverse' && !redirectedFrom;
    const caller = isReturn ? this.callers.visitAt(history.entry) : undefined;
    const change =
      caller || navigation.onResult ? 'route' : changeBetween(from, to, navigation, locator);
    if (change === 'fragment') {
      this.#pending = undefined;
      this.#commits.fragment(navigation, to);
      return { status: 'done' };
    }

    const kept = change !== 'route' && left?.isKept ? left : undefined;
    // A search box must not ask at each key.
    let verdict = kept && change === 'query' ? true : await askPage(left?.page, navigation);
    navigation.waitsFor = 'interceptor';
    if (verdict === true) verdict = await askInterceptors(this.interceptors, { to, from, signal });
    if (verdict !== true) return verdict || { status: 'blocked' };

    const visit = caller ?? kept ?? (await this.#enterNewPage(navigation, to));
    if (!('page' in visit)) return visit;
    signal.throwIfAborted();
    if (left && !kept && change === 'query' && move === 'replace')
      pages.warnIfMeantToUpdate(left, to.path);
    this.#pending = undefined;
    const later = (work: Work): void => void this.#finish(navigation, work).then(report);
    const work = kept
      ? this.#commits.update(navigation, to, kept)
      : this.#commits.page(navigation, to, visit, later);
    return this.#finish(navigation, work);
  }

  async #enterNewPage(navigation: Navigation, to: RouteMatch): Promise<Visit | Step> {
    const { history, loader, pages, stage } = this.parts;
    let type: new () => Page;
    navigation.waitsFor = 'chunk';
    try {
      type = await unlessAborted(loader.load(to), navigation.signal);
    } catch (error) {
      if (navigation.signal.aborted || !loader.mayReloadFor(error)) throw error;
      navigation.write(history, { reloaded: true });
      this.cancel();
      history.window!.location.reload();
      return { status: 'superseded' };
    }
    navigation.waitsFor = 'enter';
    // The navigation may go on without this page.
    const entering = childOf(navigation.signal);
    stage.expect(type, entering.signal);
    try {
      const visit = pages.prepare(loader.construct(type, to), to, navigation.lifetime);
      const entered = pages.enter(visit, entering.signal).finally(() => {
        if (entering.signal.aborted) stage.reclaim();
      });
      const outcome = await unlessAborted(entered, entering.signal);
      if (!isRedirect(outcome)) return visit;
      entering.abort();
      return outcome;
    } catch (error) {
      entering.abort();
      throw error;
    }
  }

  async #fallBack(navigation: Navigation, result: NavigationResult): Promise<Step> {
    const next = await leaveDeadEnd(navigation, result, this.parts);
    if (!('content' in next)) return next;
    navigation.signal.throwIfAborted();
    this.#pending = undefined;
    this.#commits.standIn(navigation, next);
    return result;
  }

  /** Waits for what a page on show does. A redirect or a failure then takes the page's place. */
  async #finish(navigation: Navigation, work: Work): Promise<NavigationResult> {
    const { history, locator, stage } = this.parts;
    const { visit } = stage;
    const isStillWanted = (): boolean =>
      !work.signal.aborted && !this.#pending && stage.visit === visit;
    const sequel = navigation.sequel();
    try {
      const outcome = await work.outcome.catch(rethrowUnlessRedirect);
      if (!isRedirect(outcome)) return { status: 'done' };
      if (!isStillWanted()) return { status: 'superseded' };
      sequel.redirect(this.#locate(() => locator.locate(outcome.redirectTo)));
    } catch (error) {
      if (work.signal.aborted) return { status: 'superseded' };
      if (!isStillWanted()) return { status: 'failed', error };
      sequel.to = new Failure(error, history.href);
    }
    sequel.replacesBlankPage = !!stage.outlet?.isBlank(visit!.page);
    return this.#begin(sequel);
  }
}
