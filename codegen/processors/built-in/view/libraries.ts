import { createRequire } from 'node:module';

interface Libraries {
  'css-select': typeof import('css-select');
  domhandler: typeof import('domhandler');
  'fastest-levenshtein': typeof import('fastest-levenshtein');
  parse5: typeof import('parse5');
  'parse5-htmlparser2-tree-adapter': typeof import('parse5-htmlparser2-tree-adapter');
}

/** Loads a library at its first use, so that a build with no template does not wait for it. */
export const load: <Name extends keyof Libraries>(name: Name) => Libraries[Name] = createRequire(
  import.meta.url,
);
