import type { RouterHistory } from '../history/router-history.js';
import type { Content, Fallbacks } from '../screen/fallbacks.js';
import type { Stage } from '../screen/stage.js';
import { askPage } from './guards.js';
import type { Navigation } from './navigation.js';
import { isRedirect, type Redirect } from './redirect.js';
import type { DeadEnd, NavigationResult } from './types.js';
import { unlessAborted } from './unless-aborted.js';

export interface DeadEndParts {
  readonly history: RouterHistory;
  readonly stage: Stage;
  readonly fallbacks: Fallbacks;
  /** Tells `onError` of a result that no caller will read. */
  readonly report: (result: NavigationResult) => void;
}

/** What to show in place of a page. */
export interface StandIn {
  readonly content: Content;
  /** If not, the next navigation takes its entry in the history, and Back does not come here. */
  readonly isStep: boolean;
}

/**
 * Decides what follows a navigation that has got no page: `notFound` or `failed` if it is given,
 * else a plain message if there is nothing to see. Gives a result if the screen is to stay as it is.
 */
export async function leaveDeadEnd(
  navigation: Navigation,
  result: NavigationResult,
  { history, stage, fallbacks, report }: DeadEndParts,
): Promise<StandIn | Redirect | NavigationResult> {
  const { to, signal, fallbacksAsked } = navigation;
  const isBlank = !history.shown || navigation.replacesBlankPage;
  const deadEnd = isBlank && result.status === 'blocked' ? blockedAt(to.href) : result;
  if (deadEnd.status !== 'failed' && deadEnd.status !== 'not-found') return result;
  if (!fallbacks.isGiven(deadEnd) || fallbacksAsked.has(deadEnd.status)) {
    if (!isBlank || !stage.outlet) return result;
    return { content: fallbacks.plain(deadEnd), isStep: !!history.shown };
  }

  if (!isBlank) {
    // `goForResult` tells its caller, whose page must stay for that.
    if (!to.href || navigation.onResult) return result;
    const verdict = await askPage(stage.visit?.page, navigation);
    if (verdict === false) return result.status === 'failed' ? result : { status: 'blocked' };
    if (verdict !== true) return verdict;
  }
  fallbacksAsked.add(deadEnd.status);
  const content = await unlessAborted(fallbacks.contentFor(deadEnd), signal);
  if (!isRedirect(content)) return { content, isStep: true };
  if (deadEnd.status === 'failed') report(deadEnd);
  return content;
}

/** With no page to stay on, a visitor who may not see a page is told that there is none. */
function blockedAt(href: string | undefined): DeadEnd {
  return { status: 'not-found', reason: `an interceptor blocked "${href}"` };
}
