import picomatch from 'picomatch';
import { warning, type Diagnostic } from '../shared/diagnostic.js';
import { absolutePath, relativePath } from './paths.js';
import type { Project } from './project.js';

/** The source files that `--include` picks. A pattern is a glob or a folder; `!` leaves out. */
export function selectSources(
  { cwd, sources, config }: Project,
  patterns: readonly string[],
): { files: readonly string[]; diagnostics: Diagnostic[] } {
  const paths = patterns.length ? sources.files.map((file) => relativePath(cwd, file)) : [];
  const filesOf = (pattern: string): string[] => {
    const glob = relativePath(cwd, absolutePath(cwd, pattern)) || '**';
    const matches = picomatch([glob, `${glob}/**`], { dot: true });
    return sources.files.filter((_file, at) => matches(paths[at]!));
  };
  const wanted = new Map(patterns.filter((it) => it[0] !== '!').map((it) => [it, filesOf(it)]));
  const unwanted = new Set(
    patterns.filter((it) => it[0] === '!').flatMap((it) => filesOf(it.slice(1))),
  );
  const files = wanted.size ? [...new Set([...wanted.values()].flat())].sort() : sources.files;

  const mend = 'write it relative to the working directory';
  const diagnostics = [...wanted]
    .filter(([, matched]) => !matched.length)
    .map(([pattern]) => {
      const message = `${JSON.stringify(pattern)} matches none of the project's files; ${mend}`;
      return warning('unmatched-include', config.file, message);
    });
  return { files: files.filter((file) => !unwanted.has(file)), diagnostics };
}
