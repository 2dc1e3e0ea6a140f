import { isThenable } from '../../../core/internal.js';
import type { RouterHistory } from '../history/router-history.js';
import type { Locator } from '../locator.js';
import type { Pages } from '../page/pages.js';
import { isLit, renderOf, type Visit } from '../page/visit.js';
import type { RouteMatch } from '../route-table.js';
import type { Stage } from '../screen/stage.js';
import { Callers } from './callers.js';
import type { StandIn } from './dead-ends.js';
import type { Navigation } from './navigation.js';
import { unlessAborted } from './unless-aborted.js';

/** What a page that is on show is doing, until `signal` aborts. */
export interface Work {
  readonly signal: AbortSignal;
  readonly outcome: Promise<unknown>;
}

/** The last steps of a navigation, which change the history and the screen. */
export class Commits {
  readonly callers = new Callers();
  /** The first thing shown leaves the focus where the browser has it. */
  #isFirst = true;

  constructor(
    private readonly history: RouterHistory,
    private readonly locator: Locator,
    private readonly pages: Pages,
    private readonly stage: Stage,
  ) {}

  /** The page stays, and only the fragment changes. */
  fragment(navigation: Navigation, to: RouteMatch): void {
    const { viewport, visit } = this.stage;
    const isByBrowser = navigation.move === 'fragment';
    if (!isByBrowser) viewport?.noteOffset();
    this.#stayOnPage(navigation);
    this.stage.announce(to);
    const address = this.locator.addressOf(to);
    // The browser has scrolled if it could, but it looks in no shadow root, nor behind a route.
    if (isByBrowser && !this.history.base.isHash) viewport?.seek(address, visit!.page);
    else viewport?.scroll(address, visit!.page);
  }

  /** The page stays, with new parameters. Gives what its `update` does. */
  update(navigation: Navigation, to: RouteMatch, visit: Visit): Work {
    const { viewport, title } = this.stage;
    const address = this.locator.addressOf(to);
    viewport?.noteOffset();
    this.#stayOnPage(navigation);
    const signal = this.pages.restartUpdate(visit);
    const run = async (): Promise<unknown> => {
      this.pages.setFields(visit, to);
      this.stage.announce(to);
      if (navigation.move === 'traverse') viewport?.scroll(address, visit.page);
      else viewport?.seek(address, visit.page);
      const outcome = await unlessAborted(this.pages.update(visit, signal), signal);
      title?.refresh();
      viewport?.catchUp();
      return outcome;
    };
    return { signal, outcome: run() };
  }

  /** Gives what the page's `shown` does. `later` gets it instead if that is async. */
  page(navigation: Navigation, to: RouteMatch, visit: Visit, later: (work: Work) => void): Work {
    const { viewport, title, outlet } = this.stage;
    const { page, lifetime } = visit;
    const { signal } = lifetime;
    const isFirst = this.#isFirst;
    this.#leavePage(navigation, visit);
    this.history.shown = this.history.entry;
    const run = async (): Promise<unknown> => {
      this.stage.show(to, visit);
      viewport?.scroll(this.locator.addressOf(to), page);
      if (isLit(page)) await unlessAborted(renderOf(page), signal);
      if (this.stage.visit !== visit) return undefined;
      outlet?.checkConnected(page);
      const outcome = visit.hasShown ? page.shown!() : undefined;
      title?.refresh();
      viewport?.catchUp();
      if (!isFirst) viewport?.focus(page, outlet?.element);
      if (!isThenable(outcome)) return outcome;
      // The navigation does not wait, for `shown` may itself wait for the user.
      later({ signal, outcome: Promise.resolve(outcome).finally(() => title?.refresh()) });
      return undefined;
    };
    return { signal, outcome: run() };
  }

  standIn(navigation: Navigation, { content, isStep }: StandIn): void {
    const { viewport, outlet } = this.stage;
    const isFirst = this.#isFirst;
    this.#leavePage(navigation, undefined);
    navigation.lifetime.abort();
    if (isStep) this.history.shown = this.history.entry;
    this.stage.showFallback(content);
    viewport?.scroll('', undefined);
    if (!isFirst) viewport?.focus(undefined, outlet?.element);
  }

  #stayOnPage(navigation: Navigation): void {
    navigation.redirectedFrom ??= this.history.shown?.redirectedFrom;
    navigation.write(this.history, { reloaded: false });
    this.history.shown = this.history.entry;
    this.callers.answerFrom(this.history.entry.position, this.stage.visit);
  }

  #leavePage(navigation: Navigation, next: Visit | undefined): void {
    const { onResult } = navigation;
    const left = this.stage.visit;
    const leftEntry = this.history.entry;
    this.stage.viewport?.noteOffset();
    navigation.write(this.history, { reloaded: false });
    this.#isFirst = false;
    if (onResult && left) this.callers.add({ entry: leftEntry, visit: left, resolve: onResult });
    if (left && left !== next && !this.callers.has(left)) left.lifetime.abort();
    this.callers.answerFrom(this.history.entry.position, next);
  }
}
