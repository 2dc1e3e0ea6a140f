import { readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { BuildOptions, OnLoadArgs, OnLoadResult, PartialMessage, Plugin } from 'esbuild';
import { displayPath, type Diagnostic } from '../diagnostic.js';
import { isFile } from '../project/paths.js';
import { Builds } from './builds.js';
import { CANDIDATE_ID } from './module-id.js';
import { checkOptions, type PluginOptions } from './options.js';
import { errorsIn, PLUGIN_NAME, warningsIn } from './report.js';

export type { PluginOptions };

interface ProjectReport {
  readonly errors: PartialMessage[];
  readonly warnings: PartialMessage[];
  readonly watchFiles: string[];
}

/** Marks a look-up that no other plugin is to answer. */
const WITHOUT_PLUGINS = Symbol('without plugins');

/** Binds `@Receive` and `@Respond` in esbuild. It goes before any plugin that loads scripts. */
export default function apollo(options?: PluginOptions): Plugin {
  const checked = checkOptions(options);
  return {
    name: PLUGIN_NAME,
    setup(build) {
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
        if (how.pluginData === WITHOUT_PLUGINS) return {};
        const project = pending;
        pending = undefined;
        if (!project || project.errors.length) return project;
        // Any answer keeps the other plugins from being asked, so they are asked here.
        const resolved = await build.resolve(path, how);
        // A path that a plugin gives loses its tsconfig, so esbuild has to find its own files.
        const plain = await build.resolve(path, { ...how, pluginData: WITHOUT_PLUGINS });
        if (isDeepStrictEqual(resolved, plain)) return project;
        const warnings = [...project.warnings, ...resolved.warnings];
        return { ...resolved, warnings, watchFiles: project.watchFiles };
      });
      build.onEnd(() => pending && { errors: pending.errors, warnings: pending.warnings });
      build.onLoad({ filter: CANDIDATE_ID }, (file) =>
        isLoadedAsCode(file, build.initialOptions) ? load(file, builds, cwd) : undefined,
      );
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
  builds: Builds,
  cwd: string,
): Promise<OnLoadResult | undefined> {
  const inlined = builds.inline(path + suffix, await readFile(path, 'utf8'));
  if (!inlined) return undefined;
  const { output, diagnostics, dependencies } = inlined;
  const errors = errorsIn(diagnostics).map((each) => toMessage(each, cwd));
  if (!output) return errors.length ? { errors } : undefined;
  const map = Buffer.from(JSON.stringify(output.map)).toString('base64');
  return {
    contents: `${output.code}\n//# sourceMappingURL=data:application/json;base64,${map}`,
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
