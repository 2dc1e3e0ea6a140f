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
  scrollToFragment(hash: string): void;
  /** Tells `onError` of a result that no caller will read. */
  report(result: NavigationResult): void;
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
  const destination = url && destinationOf(host, url);
  if (!destination) {
    // A link to the fragment that the URL has moves no history, and a browser looks in no shadow root.
    if (url?.href === location.href) host.scrollToFragment(url.hash);
    return;
  }
  event.preventDefault();
  const result = await host.open(destination);
  if (result.status === 'not-found') host.report(result);
}

/** What to open for a link, or `undefined` to leave it to the browser. */
function destinationOf(host: Host, url: URL): string | undefined {
  const { base, href } = host.history;
  if (host.hasScheme(url)) return url.href;
  if (isFragmentOfDocument(url) && !(base.isHash && url.hash.startsWith('#/'))) {
    // Behind a route in the fragment, the browser cannot see that it is there, and would add an entry.
    return base.isHash && url.hash && href.endsWith(url.hash) ? url.hash : undefined;
  }
  // The server may know a URL that no route has. If it does not, it answers with the app.
  const to = host.locator.locateExactly(url.href);
  return to instanceof NotFound || host.locator.isFile(to) ? undefined : url.href;
}

async function followHistory(host: Host, isNewEntry: boolean): Promise<void> {
  const { history, navigator } = host;
  if (!isNewEntry && history.entry.id === history.shown?.id) {
    // Either the router has turned back, or the user has, and wants to go nowhere after all.
    if (!history.arrival) navigator.cancel();
    return;
  }
  host.report(await navigator.followHistory(isNewEntry ? 'fragment' : 'traverse'));
}
