import { readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type {
  BuildOptions,
  OnLoadArgs,
  OnLoadResult,
  PartialMessage,
  Plugin,
  PluginBuild,
} from 'esbuild';
import { displayPath, type Diagnostic } from '../../shared/diagnostic.js';
import { isFile } from '../../project/paths.js';
import { Builds } from './builds.js';
import { lowerForEsbuild } from './esbuild-lower.js';
import { CANDIDATE_ID } from './module-id.js';
import { checkOptions, type PluginOptions } from './options.js';
import { errorsIn, PLUGIN_NAME, warningsIn } from './report.js';

export type { PluginOptions };

/**
 * Binds `@Receive` and `@Respond` in esbuild. It goes before any plugin that loads scripts.
 *
 * @example
 * await build({ entryPoints: ['src/main.ts'], bundle: true, outdir: 'dist', plugins: [apollo()] });
 */
export default function apollo(options?: PluginOptions): Plugin {
  const checked = checkOptions(options);
  return {
    name: PLUGIN_NAME,
    setup(build) {
      const cwd = build.initialOptions.absWorkingDir ?? process.cwd();
      const builds = new Builds(cwd, checked);
      const isLastPlugin = build.initialOptions.plugins?.at(-1)?.name === PLUGIN_NAME;
      let errors: PartialMessage[] = [];
      // `onStart` cannot name files to watch, so they go with the first answer for a module.
      let unwatched: string[] = [];
      build.onStart(() => {
        const diagnostics = builds.unreported(builds.start());
        errors = errorsIn(diagnostics).map((each) => toMessage(each, cwd));
        unwatched = [...builds.watchedFiles, ...builds.inliner.generator.awaited];
        return { warnings: warningsIn(diagnostics).map((each) => toMessage(each, cwd)) };
      });
      // Failing the entry keeps modules from repeating the errors. With no path, esbuild warns.
      build.onResolve({ filter: /./ }, ({ path }) =>
        errors.length
          ? { path, external: true, errors: errors.splice(0), watchFiles: unwatched.splice(0) }
          : undefined,
      );
      build.onLoad({ filter: CANDIDATE_ID }, async (file) => {
        const isCode = isLoadedAsCode(file, build.initialOptions);
        const answer = isCode ? await load(file, build, builds, cwd) : undefined;
        // Even an answer with no contents hides the module from later plugins.
        if (!answer && !isLastPlugin) return undefined;
        return { ...answer, watchFiles: [...(answer?.watchFiles ?? []), ...unwatched.splice(0)] };
      });
      build.onEnd(() => ({ errors }));
    },
  };
}

function isLoadedAsCode(file: OnLoadArgs, { loader = {} }: BuildOptions): boolean {
  // esbuild goes by the longest extension that has a loader.
  const [extension] = Object.keys(loader)
    .filter((each) => file.path.endsWith(each))
    .sort((a, b) => b.length - a.length);
  const isCode = !extension || /^([jt]sx?|default)$/.test(loader[extension]!);
  return isCode && !file.with.type && isFile(file.path);
}

/** Gives nothing for a file that is not rewritten, so that later plugins may load it. */
async function load(
  { path, suffix }: OnLoadArgs,
  build: PluginBuild,
  builds: Builds,
  cwd: string,
): Promise<OnLoadResult | undefined> {
  const inlined = builds.inline(path + suffix, await readFile(path, 'utf8'));
  if (!inlined) return undefined;
  const { output, diagnostics, dependencies } = inlined;
  const errors = errorsIn(diagnostics).map((each) => toMessage(each, cwd));
  if (!output) return errors.length ? { errors } : undefined;
  const map = Buffer.from(JSON.stringify(output.map)).toString('base64');
  const code = `${output.code}\n//# sourceMappingURL=data:application/json;base64,${map}`;
  return {
    contents: await lowerForEsbuild(code, path, builds.inliner, build),
    loader: 'default',
    resolveDir: dirname(path),
    warnings: warningsIn(builds.unreported(diagnostics)).map((each) => toMessage(each, cwd)),
    watchFiles: [...dependencies],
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
