import { isFragmentOfDocument, urlOfClick } from '../history/links.js';
import type { RouterHistory } from '../history/router-history.js';
import type { Locator } from '../locator.js';
import { NotFound } from '../matching/parameter.js';
import type { Navigator } from './navigator.js';
import type { NavigationResult } from './types.js';

interface Host {
  readonly history: RouterHistory;
  readonly locator: Locator;
  readonly navigator: Navigator;
  hasScheme(url: URL): boolean;
  open(url: string): Promise<NavigationResult>;
  /** Tells `onError`. */
  report(error: unknown): void;
}

/** Turns what the user does into navigations, until `signal` aborts: links, Back and Forward. */
export function followControls(host: Host, signal: AbortSignal): void {
  const stopListening = host.history.listen((isNewEntry) => void followHistory(host, isNewEntry));
  signal.addEventListener('abort', stopListening);
  // On the window, so that every other listener can prevent it first.
  host.history.window?.addEventListener('click', (event) => void followLink(host, event), {
    signal,
  });
}

async function followLink(host: Host, event: MouseEvent): Promise<void> {
  const url = urlOfClick(event);
  if (!url || !(host.hasScheme(url) || leadsToPage(host, url))) return;
  event.preventDefault();
  const result = await host.open(url.href);
  if (result.status === 'not-found') host.report(new Error(`apollo-rxbus: ${result.reason}`));
}

/** Any other link is left to the browser, for the server may know it. */
function leadsToPage({ history, locator }: Host, url: URL): boolean {
  const isRoute = history.base.isHash && url.hash.startsWith('#/');
  if (isFragmentOfDocument(url) && !isRoute) return false;
  return !(locator.locateExactly(url.href) instanceof NotFound);
}

async function followHistory(host: Host, isNewEntry: boolean): Promise<void> {
  const { history, locator, navigator } = host;
  if (!isNewEntry && history.entry.id === history.shown?.id) {
    // Either the router has turned back, or the user has, and wants to go nowhere after all.
    if (!history.arrival) navigator.cancel();
    return;
  }
  let result: NavigationResult;
  try {
    const to = locator.locateExactly(history.url);
    if (to instanceof NotFound) throw new Error(`apollo-rxbus: ${to.reason}`);
    result = await navigator.navigate(to, isNewEntry ? 'fragment' : 'traverse');
  } catch (error) {
    result = { status: 'failed', error };
    await navigator.turnBack();
  }
  if (result.status === 'failed') host.report(result.error);
  if (result.status === 'not-found') host.report(new Error(`apollo-rxbus: ${result.reason}`));
}
