import type { Plugin } from 'vite';
import { PACKAGE_NAME } from '../../project/packages.js';
import { PLUGIN_NAME } from './report.js';

const STARTER = `virtual:${PACKAGE_NAME}/inspector`;

/** Opens the inspector on the shared bus, in each page of the dev server. A build never runs it. */
export function inspectPlugin(): Plugin {
  let base = '/';
  return {
    name: `${PLUGIN_NAME}:inspect`,
    apply: 'serve',
    // The search for dependencies cannot see the import, and finding it late reloads the page.
    config: () => ({ optimizeDeps: { include: [PACKAGE_NAME, `${PACKAGE_NAME}/inspector`] } }),
    configResolved(config) {
      base = config.base;
    },
    resolveId: (id) => (id === STARTER ? `\0${STARTER}` : undefined),
    load(id) {
      if (id !== `\0${STARTER}`) return undefined;
      return [
        `import { Apollo } from '${PACKAGE_NAME}';`,
        `import { inspect } from '${PACKAGE_NAME}/inspector';`,
        'inspect(Apollo.get());',
      ].join('\n');
    },
    // Before the page's own scripts, so that it sees their first events.
    transformIndexHtml: () => [
      { tag: 'script', attrs: { type: 'module', src: `${base}@id/${STARTER}` } },
    ],
  };
}
