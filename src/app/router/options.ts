import type { Apollo } from '../../core/index.js';
import {
  check,
  checkBoolean,
  checkFunction,
  checkObject,
  readOptions,
} from '../../core/internal.js';
import type { RouterHistory } from './history/router-history.js';
import type { Redirect } from './navigation/redirect.js';
import type { FailedResult, Move, NotFoundResult } from './navigation/types.js';
import type { RouteTable } from './route-table.js';

/** An `Element`, said so that these types also compile without the DOM's. */
interface Outlet {
  replaceChildren(...nodes: never[]): void;
}

/** A DOM node, or text, which is never read as HTML. */
type Content = { readonly nodeType: number } | string;

type Fallback<Result> = (result: Result) => Content | Redirect | PromiseLike<Content | Redirect>;

export interface RouterOptions<Table extends RouteTable = RouteTable> {
  /** From `routes.generated.ts`. */
  routes: Table;
  history: RouterHistory;
  /** Where a page that is an element goes. */
  outlet?: Outlet | undefined;
  /** Binds the pages, carries `route.changed` and hears of failures. Default: the shared bus. */
  bus?: Apollo | undefined;
  /**
   * What the outlet shows at a URL that has no page. Without it the page on show stays, and if
   * there is none, the outlet shows a plain message.
   *
   * @example
   * createRouter({ routes, history, outlet, notFound: () => new MissingPage() });
   */
  notFound?: Fallback<NotFoundResult> | undefined;
  /**
   * As `notFound`, for a page that fails to load or throws. `onError` hears of it too.
   *
   * @example
   * createRouter({ routes, history, outlet, failed: ({ error }) => new ErrorPage(error) });
   */
  failed?: Fallback<FailedResult> | undefined;
}

export interface GoOptions {
  /** Takes the place of the current entry in the history. */
  replace?: boolean | undefined;
}

export function readRouterOptions(given: RouterOptions): RouterOptions {
  const options = readOptions(given, {
    routes: checkObject,
    history: checkObject,
    outlet(value: unknown, name: string) {
      check(value !== null, name, 'an object, not null; is its element in your HTML?');
      checkObject(value, name);
    },
    bus: checkObject,
    notFound: checkFunction,
    failed: checkFunction,
  });
  check(options.history?.base, 'history', 'browserHistory(), hashHistory() or memoryHistory()');
  return options;
}

export function moveFor(options: GoOptions | undefined): Move {
  const { replace } = readOptions(options, { replace: checkBoolean });
  return replace ? 'replace' : 'push';
}
