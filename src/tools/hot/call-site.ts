import { moduleOf } from './versions.js';

/** Where a call of `bind` came from. */
export interface CallSite {
  /** The run of the user's module that started the call. Missing if a framework did. */
  readonly owner: string | undefined;
  /** The modules that the call went through. */
  readonly modules: readonly string[];
  /** Whether Vite started it, by calling an `accept` callback. */
  readonly isAccepting: boolean;
  /** The same for the same calls in two runs, even if lines were added above them. */
  readonly route: string;
}

/** `at name (url:line:column)` in Chromium; `name@url:line:column` in Firefox and Safari. */
const FRAME = /^(.*?)(https?:\/\/\S+?):\d+:(\d+)\)?$/gm;

const VITE_CLIENT = /\/@vite\/client\b/;
const NOT_THE_USERS = /\/node_modules\/|\/@(?:id|vite|react-refresh)\b|[?&]v=\w+/;

export function captureCallSite(): CallSite {
  const engine = Error as { stackTraceLimit?: number | undefined };
  const limit = engine.stackTraceLimit;
  engine.stackTraceLimit = Infinity;
  const { stack = '' } = new Error();
  engine.stackTraceLimit = limit;

  const all = Array.from(stack.matchAll(FRAME), ([, name, url, column]) => ({
    name,
    url: url!,
    column,
  }));
  const frames = all.filter(({ url }) => !VITE_CLIENT.test(url));
  const outermost = frames.at(-1)?.url;
  return {
    owner: outermost && !NOT_THE_USERS.test(outermost) ? outermost : undefined,
    modules: frames.map(({ url }) => moduleOf(url)),
    isAccepting: frames.length < all.length,
    route: frames.map(({ name, url, column }) => `${name}${moduleOf(url)}:${column}`).join('\n'),
  };
}
