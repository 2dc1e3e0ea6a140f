import type { PartialMessage, Plugin } from 'esbuild';
import { createEsbuildPlugin } from 'unplugin';
import { displayPath, type Diagnostic } from '../diagnostic.js';
import { Builds, inlineHooks } from './builds.js';
import { checkOptions, type PluginOptions } from './options.js';
import { errorsIn, PLUGIN_NAME, warningsIn } from './report.js';

export type { PluginOptions };

interface ProjectReport {
  readonly errors: PartialMessage[];
  readonly warnings: PartialMessage[];
  readonly watchFiles: string[];
}

/** Binds `@Receive` and `@Respond` in esbuild. It goes before any plugin that loads scripts. */
export default function apollo(options?: PluginOptions): Plugin {
  const checked = checkOptions(options);
  return {
    name: PLUGIN_NAME,
    async setup(build) {
      const cwd = build.initialOptions.absWorkingDir ?? process.cwd();
      const builds = new Builds(cwd, checked);
      // A processor's decorator may have to run, and for ESNext esbuild would leave it as it is.
      build.initialOptions.supported = { decorators: false, ...build.initialOptions.supported };
      let pending: ProjectReport | undefined;
      build.onStart(() => {
        const diagnostics = builds.unreported(builds.start());
        pending = {
          errors: errorsIn(diagnostics).map((each) => toMessage(each, cwd)),
          warnings: warningsIn(diagnostics).map((each) => toMessage(each, cwd)),
          watchFiles: builds.watchedFiles,
        };
      });
      // `onStart` cannot name files to watch, so the first import speaks for the project.
      build.onResolve({ filter: /./ }, async ({ path, ...how }) => {
        const project = pending;
        pending = undefined;
        if (!project || project.errors.length) return project;
        // Any answer keeps the other plugins from being asked, so they are asked here.
        const resolved = await build.resolve(path, how);
        const warnings = [...project.warnings, ...resolved.warnings];
        return { ...resolved, warnings, watchFiles: project.watchFiles };
      });
      build.onEnd(() => pending && { errors: pending.errors, warnings: pending.warnings });
      await createEsbuildPlugin(() => inlineHooks(() => builds))().setup(build);
    },
  };
}

function toMessage({ code, message, location }: Diagnostic, cwd: string): PartialMessage {
  const text = `${code}: ${message}`;
  if (typeof location === 'string') return { text, location: { file: displayPath(location, cwd) } };
  const { file, line, column, sourceLine } = location;
  // esbuild counts columns in bytes.
  const bytes = Buffer.byteLength(sourceLine.slice(0, column - 1));
  return {
    text,
    location: { file: displayPath(file, cwd), line, column: bytes, lineText: sourceLine },
  };
}
