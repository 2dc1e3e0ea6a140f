import type { Plugin } from 'rollup';
import { createRollupPlugin } from 'unplugin';
import { INLINE_BINDINGS } from '../../shared/binder-format.js';
import { subscriberCompiler } from './rollup-typescript.js';
import { Builds, inlineHooks } from './builds.js';
import { lowerHooks } from './lower.js';
import { checkOptions, type PluginOptions } from './options.js';
import { startBuild } from './start-build.js';

export type { PluginOptions };

/**
 * Binds `@Receive` and `@Respond` in Rollup. It goes before the plugin that compiles TypeScript.
 *
 * @example
 * // rollup.config.js
 * export default { input: 'src/main.ts', plugins: [apollo(), typescript()] };
 */
export default function apollo(options?: PluginOptions): Plugin[] {
  const builds = new Builds(process.cwd(), checkOptions(options), { isChecked: true });
  const plugin: Plugin = {
    ...(createRollupPlugin(() => inlineHooks(() => builds))() as Plugin),
    // Sequential, because a type checker that starts beside it needs the generated file.
    buildStart: {
      order: 'pre',
      sequential: true,
      handler() {
        startBuild(builds, this);
      },
    },
    // Rollup's cache knows nothing of the constants and types behind a module's bindings.
    shouldTransformCachedModule: ({ code, id }) =>
      code.includes(INLINE_BINDINGS) || builds.isOutdated(id) || builds.hasHeirs(id) || null,
  };
  const lower = createRollupPlugin(() => lowerHooks(() => builds.inliner, 'post'))() as Plugin;
  // Rollup knows no `enforce`.
  Object.assign(lower.transform!, { order: 'post' });
  return [plugin, subscriberCompiler(builds.inliner), lower];
}
