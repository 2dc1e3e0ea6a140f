import path from 'node:path';
import { createWebpackPlugin } from 'unplugin';
import type { Compiler, WebpackPluginInstance } from 'webpack';
import { formatDiagnostic } from '../../shared/diagnostic.js';
import { readSourceText } from '../../project/source-text.js';
import { Builds, inlineHooks } from './builds.js';
import { lowerHooks } from './lower.js';
import { fileOf } from './module-id.js';
import { checkOptions, type PluginOptions } from './options.js';
import { checkEmbedded } from './unbindable.js';
import { PLUGIN_NAME } from './report.js';

export type { PluginOptions };

/** html-webpack-plugin leaves a template uncompiled if any other loader is on it. */
function needsLoader(id: string, { inliner }: Builds): boolean {
  const file = fileOf(id);
  if (!file.endsWith('.html')) return true;
  const text = readSourceText(file)?.text ?? '';
  return checkEmbedded(file, text, inliner.generator.embeddedUses).length > 0;
}

/**
 * Binds `@Receive` and `@Respond` in webpack. It runs before the loader that compiles TypeScript.
 *
 * @example
 * // webpack.config.js
 * export default { entry: './src/main.ts', plugins: [apollo()] };
 */
export default function apollo(options?: PluginOptions): WebpackPluginInstance {
  const checked = checkOptions(options);
  return {
    apply(compiler: Compiler) {
      const builds = new Builds(compiler.context, checked, { isChecked: true });
      const hooks = {
        ...inlineHooks(() => builds),
        transformInclude: (id: string) => needsLoader(id, builds),
      };
      createWebpackPlugin(() => hooks)().apply(compiler);
      createWebpackPlugin(() => lowerHooks(() => builds.inliner, 'post'))().apply(compiler);

      compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => {
        const diagnostics = builds.start();
        compilation.fileDependencies.addAll(
          builds.watchedFiles.map((file) => path.normalize(file)),
        );
        const { needBuild } = compiler.webpack.NormalModule.getCompilationHooks(compilation);
        needBuild.tap(PLUGIN_NAME, ({ resource }) => builds.isOutdated(resource) || undefined);
        // By now the bundled modules have reported their own.
        compilation.hooks.finishModules.tap(PLUGIN_NAME, () => {
          for (const diagnostic of builds.unreported(diagnostics)) {
            const list =
              diagnostic.severity === 'error' ? compilation.errors : compilation.warnings;
            list.push(new compiler.webpack.WebpackError(formatDiagnostic(diagnostic)));
          }
        });
      });
    },
  };
}
