import { check, checkFunction } from '../../core/internal.js';
import { parseUrl } from './history/base.js';
import { isRedirect, rethrowUnlessRedirect, type Redirect } from './navigation/redirect.js';
import type { NavigationResult } from './navigation/types.js';

/** Gives the URL of the page to open, or the result of its own navigation, or nothing. */
export type SchemeHandler = (url: URL) => Answer | PromiseLike<Answer>;

type Answer = string | Redirect | NavigationResult | void;

/** The handlers of an app's own URL schemes. */
export class Schemes {
  readonly #handlers = new Map<string, SchemeHandler>();
  #latest: URL | undefined;

  add(name: string, handler: SchemeHandler): void {
    const isOwn = /^(?!https?$)[a-z][a-z\d+.-]*$/i.test(name);
    check(isOwn, 'name', 'a scheme of your own, such as "shop"');
    checkFunction(handler, 'handler');
    const protocol = `${name.toLowerCase()}:`;
    check(!this.#handlers.has(protocol), `the scheme "${name}"`, 'given one handler');
    this.#handlers.set(protocol, handler);
  }

  /** `undefined` unless the text is a URL whose scheme has a handler. */
  linkIn(text: string): URL | undefined {
    const link = this.#handlers.size ? parseUrl(text) : undefined;
    return link && this.#handlers.has(link.protocol) ? link : undefined;
  }

  /** Gives the URL to open, or a result if there is none or a later link has come meanwhile. */
  async handle(link: URL): Promise<string | NavigationResult> {
    this.#latest = link;
    const answer = await this.#ask(link).catch(rethrowUnlessRedirect);
    const outcome = isRedirect(answer) ? answer.redirectTo : answer;
    if (typeof outcome !== 'string') return outcome?.status ? outcome : { status: 'done' };
    return this.#latest === link ? outcome : { status: 'superseded' };
  }

  async #ask(link: URL): Promise<Answer> {
    return this.#handlers.get(link.protocol)!(link);
  }
}
