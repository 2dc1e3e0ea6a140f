import type { Apollo } from '../../../core/index.js';
import type { Routes } from '../matching/routes.js';
import type { Warn } from '../navigation/types.js';
import { childOf } from '../navigation/unless-aborted.js';
import type { RouteMatch } from '../route-table.js';
import { boundMembersOf } from './bound-members.js';
import { watchEarlyReads } from './early-reads.js';
import { isLit, renderOf, type Page, type Visit } from './visit.js';

/** The start of a function such as `update({ signal })`, also when it is minified. */
const TAKES_SIGNAL = /^[^(]*\(\s*\{\s*signal\s*(:\s*[\w$]+\s*)?,?\s*\}/;

/** Sets the fields of pages and calls their methods, but none that only shares a name with ours. */
export class Pages {
  /** The routes whose `update` has had its warning. */
  readonly #warned = new Set<string>();

  constructor(
    private readonly routes: Routes,
    private readonly bus: Apollo,
    private readonly warn: Warn,
  ) {}

  /** Gives a new page its parameters. */
  prepare(page: Page, { path, params }: RouteMatch, lifetime: AbortController): Visit {
    const route = this.routes.get(path).definition;
    const isKept = route.keep ?? TAKES_SIGNAL.test(String(methodOf(page, 'update')));
    const fields = isKept ? Object.keys(route.params ?? {}) : [];
    const defaults = Object.fromEntries(fields.map((field) => [field, Reflect.get(page, field)]));
    const hasShown = route.shown ?? this.#hasPlainMethod(page, 'shown');
    const hasTitle = !route.params?.title;
    Object.assign(page, params);
    return { page, lifetime, defaults, isKept, hasShown, hasTitle };
  }

  /** A view's fields are not there yet, and the engine's error for that would not say why. */
  async enter({ page }: Visit, signal: AbortSignal): Promise<unknown> {
    if (!page.enter) return undefined;
    let mistake: string | undefined;
    const stopWatching = watchEarlyReads(
      page,
      boundMembersOf(page, this.bus).viewFields,
      (field) => {
        mistake = `apollo-rxbus: ${page.constructor.name}.${field} is undefined in enter(), which runs before the page is bound: read it in shown()`;
      },
    );
    try {
      const outcome = await page.enter({ signal });
      if (mistake) this.warn('view-not-bound', mistake);
      return outcome;
    } catch (error) {
      if (mistake && error instanceof TypeError) throw new TypeError(mistake, { cause: error });
      throw error;
    } finally {
      stopWatching();
    }
  }

  /** Aborts the update that may be under way, and gives the signal for the next. */
  restartUpdate(visit: Visit): AbortSignal {
    visit.latestUpdate?.abort();
    visit.latestUpdate = childOf(visit.lifetime.signal);
    return visit.latestUpdate.signal;
  }

  setFields({ page, defaults }: Visit, { params }: RouteMatch): void {
    Object.assign(page, { ...defaults, ...params });
  }

  update({ page }: Visit, signal: AbortSignal): unknown {
    if (!isLit(page)) return methodOf(page, 'update')?.call(page, { signal });
    page.requestUpdate!();
    return renderOf(page);
  }

  /** For a page that a new one of its route replaces, as when a search box loses its text. */
  warnIfMeantToUpdate({ page }: Visit, path: string): void {
    const isDecided = this.routes.get(path).definition.keep !== undefined;
    if (isDecided || this.#warned.has(path) || !this.#hasPlainMethod(page, 'update')) return;
    this.#warned.add(path);
    this.warn(
      'update-not-called',
      `apollo-rxbus: ${page.constructor.name}.update() does not take { signal }, so the router makes a new page. Give its @Route { keep: true } to have it called, or { keep: false }`,
    );
  }

  /** Whether it has such a method that takes nothing, and is no event's handler. */
  #hasPlainMethod(page: Page, name: string): boolean {
    if (methodOf(page, name)?.length !== 0) return false;
    return !boundMembersOf(page, this.bus).handlers.includes(name);
  }
}

/** By descriptors, so that no getter runs. */
function methodOf(holder: object | null, name: string): ((input: object) => unknown) | undefined {
  if (!holder) return undefined;
  const descriptor = Object.getOwnPropertyDescriptor(holder, name);
  if (!descriptor) return methodOf(Object.getPrototypeOf(holder) as object | null, name);
  return typeof descriptor.value === 'function' ? (descriptor.value as () => unknown) : undefined;
}
