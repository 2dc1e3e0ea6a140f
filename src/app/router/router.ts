import { Apollo } from '../../core/index.js';
import { check, checkFunction, portOf } from '../../core/internal.js';
import type { RouterHistory } from './history/router-history.js';
import { Locator } from './locator.js';
import { NotFound } from './matching/parameter.js';
import { Routes } from './matching/routes.js';
import { followControls } from './navigation/controls.js';
import { Navigator } from './navigation/navigator.js';
import { PageLoader } from './navigation/page-loader.js';
import type { Interceptor, Move, NavigationResult, Warn } from './navigation/types.js';
import { moveFor, readRouterOptions, type GoOptions, type RouterOptions } from './options.js';
import { Pages } from './page/pages.js';
import type {
  CurrentRoute,
  ParamsArguments,
  PathOf,
  RouteMatch,
  RouteTable,
} from './route-table.js';
import { Schemes, type SchemeHandler } from './schemes.js';
import { Fallbacks } from './screen/fallbacks.js';
import { Stage } from './screen/stage.js';

/**
 * Makes a router for the generated routes. It shows nothing until `start`.
 *
 * @example
 * const router = createRouter({ routes, outlet, history: browserHistory() });
 * void router.start();
 */
export function createRouter<const Table extends RouteTable>(
  options: RouterOptions<Table>,
): Router<Table> {
  return new Router(options);
}

export class Router<Table extends RouteTable = RouteTable> {
  readonly #routes = new Routes();
  readonly #schemes = new Schemes();
  readonly #running = new AbortController();
  readonly #bus: Apollo;
  readonly #history: RouterHistory;
  readonly #locator: Locator;
  readonly #stage: Stage;
  readonly #fallbacks: Fallbacks;
  readonly #navigator: Navigator;
  #isListening = false;

  /** @internal */
  constructor(options: RouterOptions<Table>) {
    const { routes, history, outlet, bus, notFound, failed } = readRouterOptions(options);
    this.#routes.add(routes);
    this.#bus = bus ?? Apollo.get();
    this.#history = history;
    this.#locator = new Locator(this.#routes, history);
    this.#stage = new Stage(this.#bus, history, outlet as Element | undefined);
    const warn: Warn = (...warning) => this.#warn(...warning);
    this.#fallbacks = new Fallbacks({ notFound, failed }, history, (error) => this.#failed(error));
    this.#navigator = new Navigator({
      history,
      locator: this.#locator,
      loader: new PageLoader(this.#routes, history),
      pages: new Pages(this.#routes, this.#bus, warn),
      warn,
      stage: this.#stage,
      fallbacks: this.#fallbacks,
      report: (result) => this.#reportUnread(result),
    });
  }

  /** `undefined` while no page is shown. */
  get current(): CurrentRoute<Table> | undefined {
    return this.#stage.current as CurrentRoute<Table> | undefined;
  }

  /**
   * Shows the page of the history's URL, and from then on follows links, Back and Forward.
   *
   * @example
   * void router.start();
   */
  async start(): Promise<NavigationResult> {
    const result = await this.#run(() => this.#navigator.followHistory('traverse'));
    // Few callers read this result.
    if (result.status === 'not-found' && !this.#fallbacks.isGiven(result)) {
      const mend = 'a page at /:path*, or the option notFound, catches unknown paths';
      this.#warn('page-not-found', `apollo-rxbus: ${result.reason}; ${mend}`);
    }
    return result;
  }

  /**
   * Leaves the page and lets go of the history, for good.
   *
   * @example
   * afterEach(() => router.stop());
   */
  stop(): void {
    this.#running.abort();
    this.#navigator.cancel();
    this.#navigator.callers.answerFrom(-Infinity);
    this.#stage.visit?.lifetime.abort();
    this.#stage.close();
  }

  /**
   * Never rejects. A failure is in the result, and goes to the bus's `onError` too.
   *
   * @example
   * const { status } = await router.go('/orders/:id', { id: 7 });
   */
  go<Path extends PathOf<Table>>(
    path: Path,
    ...params: ParamsArguments<Table[Path], [options: GoOptions]>
  ): Promise<NavigationResult>;
  go(path: string, params?: object, options?: GoOptions): Promise<NavigationResult> {
    return this.#navigate(() => this.#locator.locate(this.#href(path, params)), moveFor(options));
  }

  /**
   * Goes to any text, such as a deep link. What is not a page of this app is `'not-found'`.
   *
   * @example
   * await router.open('/orders/7?tab=history', { replace: true });
   */
  async open(url: string, options?: GoOptions): Promise<NavigationResult> {
    const move = moveFor(options);
    const link = this.#schemes.linkIn(url);
    if (!link) return this.#navigate(() => this.#locate(url), move);
    const before = this.#navigator.latest;
    try {
      const outcome = await this.#schemes.handle(link);
      if (typeof outcome !== 'string') return outcome;
      if (this.#navigator.latest !== before) return { status: 'superseded' };
      return await this.#navigate(() => this.#locate(outcome), move);
    } catch (error) {
      return this.#failed(error);
    }
  }

  /**
   * Goes on to where a redirect turned away from, or else to `fallback`, in place of this page.
   *
   * @example
   * await signIn();
   * await router.resume('/home');
   */
  resume(fallback = '/'): Promise<NavigationResult> {
    return this.open(this.#history.shown?.redirectedFrom ?? fallback, { replace: true });
  }

  /**
   * Resolves when the history is back here: with what was given to `finish`, else `undefined`.
   * The calling page is kept meanwhile, and shown again. Rejects if there is no page to go to.
   *
   * @example
   * const address = await router.goForResult<Address>('/addresses');
   */
  goForResult<Result = unknown, Path extends PathOf<Table> = PathOf<Table>>(
    path: Path,
    ...params: ParamsArguments<Table[Path]>
  ): Promise<Result | undefined>;
  async goForResult(path: string, params?: object): Promise<unknown> {
    check(this.current, 'goForResult()', 'called while a page is shown');
    const to = this.#locator.locate(this.#href(path, params)) as RouteMatch;
    let onResult!: (result: unknown) => void;
    const result = new Promise((resolve) => (onResult = resolve));
    const outcome = await this.#navigator.navigate(to, 'push', onResult);
    if (outcome.status === 'failed') throw outcome.error;
    if (outcome.status === 'not-found') throw new Error(`apollo-rxbus: ${outcome.reason}`);
    return outcome.status === 'done' ? result : undefined;
  }

  /**
   * Goes back to the page that called `goForResult`, and gives it `result`.
   *
   * @example
   * await router.finish(chosenAddress);
   */
  async finish(result?: unknown): Promise<NavigationResult> {
    const caller = this.#navigator.callers.latest;
    if (!caller) return { status: 'not-found', reason: 'no page waits for a result' };
    const before = this.#navigator.latest;
    caller.result = result;
    await this.#history.goTo(caller.entry);
    const { latest } = this.#navigator;
    const outcome: NavigationResult = latest === before ? { status: 'blocked' } : await latest!;
    // If it was refused, a later Back must not deliver it.
    if (outcome.status !== 'done') caller.result = undefined;
    return outcome;
  }

  /**
   * The URL of a page, for a link. Throws if the page would not get these parameters back.
   *
   * @example
   * link.href = router.href('/orders/:id', { id: 7 });
   */
  href<Path extends PathOf<Table>>(path: Path, ...params: ParamsArguments<Table[Path]>): string;
  href(path: string, params?: object): string {
    return this.#href(path, params);
  }

  /**
   * Matches without going. `undefined` is for what `open` would call `'not-found'`.
   *
   * @example
   * const isOurs = router.resolve(link.href) !== undefined;
   */
  resolve(url: string): RouteMatch<Table> | undefined {
    const match = this.#locate(url);
    return match instanceof NotFound ? undefined : (match as RouteMatch<Table>);
  }

  /**
   * Fetches a page's chunk early.
   *
   * @example
   * link.onpointerenter = () => router.preload('/orders/:id');
   */
  async preload(path: PathOf<Table>): Promise<void> {
    await this.#routes.get(path).definition.load();
  }

  /**
   * Interceptors run in the order of these calls. Returns the way to remove this one.
   *
   * @example
   * const remove = router.intercept(() => confirm('Leave this page?'));
   */
  intercept(interceptor: Interceptor<Table>): () => void {
    checkFunction(interceptor, 'interceptor');
    const registration = { intercept: interceptor as unknown as Interceptor };
    this.#navigator.interceptors.add(registration);
    return () => void this.#navigator.interceptors.delete(registration);
  }

  /**
   * Lets `open` and links take `name://…`.
   *
   * @example
   * router.scheme('shop', (url) => `/products${url.pathname}`);
   */
  scheme(name: string, handler: SchemeHandler): void {
    this.#schemes.add(name, handler);
  }

  /**
   * Adds a library's table, or routes made at run time. Returns this router, typed with them.
   *
   * @example
   * const router = createRouter({ routes, history }).add(adminRoutes);
   */
  add<const Added extends RouteTable>(routes: Added): Router<Table & Added> {
    this.#routes.add(routes);
    return this as unknown as Router<Table & Added>;
  }

  #href(path: string, params?: object): string {
    return this.#history.base.prefix + this.#routes.addressOf(path, params as never);
  }

  #locate(url: string): RouteMatch | NotFound {
    check(typeof url === 'string', 'url', 'a string');
    return this.#locator.locate(url);
  }

  #navigate(locate: () => RouteMatch | NotFound, move: Move): Promise<NavigationResult> {
    return this.#run(() => this.#navigator.navigate(locate(), move));
  }

  async #run(navigate: () => Promise<NavigationResult>): Promise<NavigationResult> {
    try {
      check(!this.#running.signal.aborted, 'the router', 'running, but it was stopped');
      this.#listen();
      const result = await navigate();
      return result.status === 'failed' ? this.#failed(result.error) : result;
    } catch (error) {
      if (!this.#running.signal.aborted) await this.#navigator.refuse({ status: 'failed', error });
      return this.#failed(error);
    }
  }

  #listen(): void {
    if (this.#isListening) return;
    this.#isListening = true;
    const { signal } = this.#running;
    const history = this.#history;
    this.#stage.open(signal);
    followControls(
      {
        history,
        locator: this.#locator,
        navigator: this.#navigator,
        hasScheme: ({ href }) => !!this.#schemes.linkIn(href),
        open: (url) => this.open(url),
        scrollToFragment: (hash) => this.#stage.viewport?.seek(hash, this.#stage.visit?.page),
        report: (result) => this.#reportUnread(result),
      },
      signal,
    );
  }

  #reportUnread(result: NavigationResult): void {
    if (result.status === 'failed') this.#failed(result.error);
    if (result.status === 'not-found' && !this.#fallbacks.isGiven(result)) {
      this.#failed(new Error(`apollo-rxbus: ${result.reason}`));
    }
  }

  #warn(code: string, message: string): void {
    portOf(this.#bus).warn({ code, message, tag: '', receiver: 'router' });
  }

  #failed(error: unknown): NavigationResult {
    portOf(this.#bus).report(error, 'router', '');
    return { status: 'failed', error };
  }
}
