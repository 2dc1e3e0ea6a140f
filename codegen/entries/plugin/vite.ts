import { createVitePlugin } from 'unplugin';
import type { Plugin } from 'vite';
import { isInstalled } from '../../project/paths.js';
import { Builds, inlineHooks } from './builds.js';
import { DevServer } from './dev-server.js';
import { hotPlugin } from './hot.js';
import { Inliner } from './inliner.js';
import { inspectPlugin } from './inspect.js';
import { lowerHooks } from './lower.js';
import { CANDIDATE_ID, fileOf, SCRIPT_ID } from './module-id.js';
import { checkOptions, type PluginOptions } from './options.js';
import { failOnErrors, PLUGIN_NAME } from './report.js';
import { startBuild } from './start-build.js';

export type { PluginOptions };

interface ViteOptions extends PluginOptions {
  /** Shows the inspector in the dev server's pages. A build holds none of it. */
  readonly inspect?: boolean | undefined;
}

/**
 * Binds `@Receive` and `@Respond` in Vite and Vitest.
 *
 * @example
 * // vite.config.js
 * export default { plugins: [apollo()] };
 */
export default function apollo(options?: ViteOptions): Plugin[] {
  const checked = checkOptions(options, {
    inspect: ['true or false', (value) => typeof value === 'boolean'],
  });
  const inspector = options?.inspect ? [inspectPlugin()] : [];
  return [...buildPlugins(checked), ...servePlugins(checked), hotPlugin(), ...inspector];
}

function buildPlugins(options: PluginOptions): Plugin[] {
  let root: string | undefined;
  let builds: Builds;
  const shared = (): Plugin => createVitePlugin(() => inlineHooks(() => builds))() as Plugin;
  const lower = (): Plugin => lowerPlugin(() => builds.inliner);
  const plugin: Plugin = {
    ...shared(),
    apply: 'build',
    // Workers are bundled apart, with none of the main plugins.
    config: () => ({ worker: { plugins: () => [shared(), lower()] } }),
    configResolved(config) {
      if (config.root !== root) builds = new Builds((root = config.root), options);
    },
    buildStart() {
      startBuild(builds, this);
    },
  };
  return [plugin, { ...lower(), apply: 'build' }];
}

function servePlugins(options: PluginOptions): Plugin[] {
  let dev: DevServer | undefined;
  let inliner: Inliner;
  const lower = (): Plugin => lowerPlugin(() => inliner);
  const plugin: Plugin = {
    name: PLUGIN_NAME,
    enforce: 'pre',
    apply: 'serve',
    // Dependencies are bundled apart, and one may ship its TypeScript source.
    configEnvironment() {
      if (!this?.meta?.rolldownVersion) return undefined;
      const plugins = [prebundlePlugin(() => inliner), lower()];
      return { optimizeDeps: { rolldownOptions: { plugins } } };
    },
    configResolved({ root }) {
      inliner = new Inliner(root, options);
    },
    configureServer(server) {
      dev = new DevServer(server, inliner);
    },
    watchChange: (file) => dev?.fileChanged(file),
    hotUpdate: {
      order: 'post',
      handler(update) {
        return dev?.hotUpdate(this.environment, update);
      },
    },
    transform: {
      filter: { id: CANDIDATE_ID },
      handler(code, id) {
        const inlined = inliner.inline(id, code);
        dev?.served(id, code, inlined);
        failOnErrors(inlined?.diagnostics ?? []);
        // Vitest has no hot updates; it finds the tests to run again in the module graph.
        if (this.environment.config.server.hmr === false) {
          for (const file of inlined?.dependencies ?? [])
            if (!isInstalled(file)) this.addWatchFile(file);
        }
        return inlined?.output;
      },
    },
  };
  return [plugin, { ...lower(), apply: 'serve' }];
}

function lowerPlugin(inliner: () => Inliner): Plugin {
  return createVitePlugin(() => lowerHooks(inliner, 'pre'))() as Plugin;
}

function prebundlePlugin(inliner: () => Inliner): Plugin {
  return {
    name: PLUGIN_NAME,
    transform: {
      filter: { id: SCRIPT_ID },
      handler(code, id) {
        const inlined = inliner().inline(id, code);
        // The search for dependencies also reads the user's modules, whose errors go to the overlay.
        if (isInstalled(fileOf(id))) failOnErrors(inlined?.diagnostics ?? []);
        return inlined?.output;
      },
    },
  };
}
