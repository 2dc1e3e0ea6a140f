import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Jiti } from 'jiti';
import { DiagnosticError, error } from '../../shared/diagnostic.js';
import * as api from '../../processors/api/api.js';
import type { Processor } from '../../processors/api/types.js';
import { PACKAGE_NAME } from '../../project/packages.js';
import { absolutePath, isFile, isInstalled } from '../../project/paths.js';
import { previewOf } from '../../project/preview.js';
import type { Project } from '../../project/project.js';
import { readSourceText } from '../../project/source-text.js';
import { ts } from '../../project/typescript.js';
import { walk } from '../../project/walk.js';
import { encodingError } from '../../syntax/source-problems.js';
import { problemWithConfig } from './check-config.js';
import { describeThrown } from './thrown.js';

const EXTENSIONS = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'];

export interface LoadedConfig {
  /** The config file, or the tsconfig if there is none. Processors' paths start at its folder. */
  readonly file: string;
  readonly processors: readonly Processor[];
}

/** Where a config file may be: beside the project's tsconfig, or the one that refers to that. */
export function configPathsOf({ config, configFile }: Project): string[] {
  const folders = new Set([config.folder, path.posix.dirname(configFile)]);
  return [...folders].flatMap((folder) =>
    EXTENSIONS.map((extension) => `${folder}/${PACKAGE_NAME}.config.${extension}`),
  );
}

/** Runs the config file afresh. `onRead` hears of its files, even if this then throws. */
export function loadProcessorConfig(
  project: Project,
  onRead: (file: string) => void,
): LoadedConfig {
  const [file, other] = configPathsOf(project).filter(isFile);
  if (!file) return { file: project.config.file, processors: [] };
  const broken = (message: string): DiagnosticError =>
    new DiagnosticError(error('broken-config', file, message));
  onRead(file);
  if (other && path.dirname(other) === path.dirname(file)) {
    onRead(other);
    throw broken(`${path.basename(other)} is here too; keep one config file`);
  }

  let config: unknown;
  try {
    config = evaluate(file, project, onRead).default;
  } catch (cause) {
    if (cause instanceof DiagnosticError) throw cause;
    const what = describeThrown(cause, project.config.folder);
    const mend = /\bawait\b/.test(what) ? '; it cannot have a top-level await' : '';
    throw broken(`the config file cannot be loaded: ${what}${mend}`);
  }
  const problem = problemWithConfig(config);
  if (problem) throw broken(problem);
  return { file, processors: (config as LoadedConfig).processors };
}

function evaluate(
  file: string,
  { config }: Project,
  onRead: (file: string) => void,
): { default?: unknown } {
  // Only a project with a config file pays for the loader.
  const require = createRequire(import.meta.url);
  const { createJiti } = require('jiti') as typeof import('jiti');
  const options = {
    moduleCache: false,
    tsconfigPaths: !!config.options.paths && config.file,
    // Whichever copy of the package a processor would find, it gets the one that runs it.
    virtualModules: { [`${PACKAGE_NAME}/processor`]: api },
  };
  const plain = createJiti(file, options);
  const files = [...localFilesOf(file, plain)];
  for (const each of files) {
    onRead(each);
    // Node itself loads CommonJS and JSON, and would keep them.
    delete require.cache[path.normalize(each)];
  }
  for (const each of files) checkEncoding(each);

  // The loader takes every file for UTF-8, and keys its cache by that reading.
  const jiti = files.every((each) => !fs.readFileSync(each).includes(0))
    ? plain
    : createJiti(file, {
        ...options,
        fsCache: false,
        transform: (input) => ({
          code: plain.transform({ ...input, source: readSourceText(input.filename!)!.text }),
        }),
      });
  // The generator is synchronous, so `jiti.import` will not do.
  return jiti(file) as { default?: unknown };
}

/** Bytes that are not UTF-8 do no harm in a comment, but elsewhere they would reach the output. */
function checkEncoding(file: string): void {
  const source = readSourceText(file);
  if (!source?.isGarbled) return;
  const parsed = ts.createSourceFile(file, source.text, ts.ScriptTarget.Latest);
  walk(parsed, (node) => {
    const offset = ts.isToken(node) ? node.getText(parsed).indexOf('\uFFFD') : -1;
    if (offset < 0) return true;
    throw new DiagnosticError(encodingError(parsed, node.getStart(parsed) + offset));
  });
}

/** A file and all that it imports, apart from installed packages. */
function localFilesOf(entry: string, jiti: Jiti): Set<string> {
  const files = new Set([entry]);
  for (const file of files) {
    for (const specifier of previewOf(readSourceText(file)?.text ?? '').specifiers) {
      if (specifier.split('/')[0] === PACKAGE_NAME) continue;
      const url = jiti.esmResolve(specifier, { parentURL: file, try: true });
      const target = url?.startsWith('file:') && absolutePath(fileURLToPath(url));
      if (target && !isInstalled(target)) files.add(target);
    }
  }
  return files;
}
