import { check } from '../../../core/internal.js';
import type { RouterHistory } from '../history/router-history.js';
import { isRedirect, type Redirect } from '../navigation/redirect.js';
import type { DeadEnd } from '../navigation/types.js';
import type { RouterOptions } from '../options.js';

export type Content = Node | string;

/** Makes what the outlet shows in place of a page. */
export class Fallbacks {
  constructor(
    private readonly given: Pick<RouterOptions, 'notFound' | 'failed'>,
    private readonly history: RouterHistory,
    private readonly report: (error: unknown) => void,
  ) {}

  isGiven({ status }: Pick<DeadEnd, 'status'>): boolean {
    return !!(status === 'failed' ? this.given.failed : this.given.notFound);
  }

  /** What the app's own function gives. The plain message stands in if that is absent or fails. */
  async contentFor(result: DeadEnd): Promise<Content | Redirect> {
    if (!this.isGiven(result)) return this.plain(result);
    const { notFound, failed } = this.given;
    try {
      const content = await (result.status === 'failed' ? failed!(result) : notFound!(result));
      if (typeof content === 'string' || isRedirect(content)) return content;
      const name = result.status === 'failed' ? 'failed' : 'notFound';
      check(content?.nodeType, `the result of ${name}`, 'a DOM node, text or redirect(url)');
      return content as Node;
    } catch (error) {
      if (isRedirect(error)) return error;
      this.report(error);
      return this.plain(result);
    }
  }

  /** It is for visitors, so the reason or the error is left to the bus. */
  plain({ status }: DeadEnd): Content {
    const [title, text] =
      status === 'failed'
        ? ['Something went wrong', 'This page could not be shown.']
        : ['Page not found', 'There is no page at this address.'];
    if (typeof document !== 'object') return title;
    const section = document.createElement('section');
    section.dataset.routerStatus = status;
    section.append(create('h1', { textContent: title }), create('p', { textContent: text }));
    const { window, base } = this.history;
    if (!window) return section;
    section.title = title;
    const onclick = (): void => window.location.reload();
    section.append(
      status === 'failed'
        ? create('button', { type: 'button', textContent: 'Try again', onclick })
        : create('a', { href: `${base.prefix}/`, textContent: 'Go to the home page' }),
    );
    return section;
  }
}

function create<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  properties: Partial<HTMLElementTagNameMap[Name]>,
): HTMLElementTagNameMap[Name] {
  return Object.assign(document.createElement(name), properties);
}
