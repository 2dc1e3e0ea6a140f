import { hasErrors, type Diagnostic } from '../../shared/diagnostic.js';
import { emitOutputs } from '../../generate/emit/outputs.js';
import { problemWithProcessor } from '../../generate/processing/check-config.js';
import { MorphProject } from '../../generate/processing/morph-project.js';
import { Processing } from '../../generate/processing/processing.js';
import { projectInMemory } from '../../project/in-memory.js';
import { relativePath } from '../../project/paths.js';
import type { Project } from '../../project/project.js';
import { Analyzer } from '../../generate/analyzer.js';
import { isPlainObject } from '../../processors/api/plain-data.js';
import type { Processor } from '../../processors/api/types.js';

interface TestResult {
  /** All that `generate` would write, by path; nothing after an error. */
  readonly files: Record<string, string>;
  readonly diagnostics: Diagnostic[];
}

/** Parsing the standard library is most of a test's time, so tests with equal options share it. */
const morphs = new Map<string, MorphProject>();

/**
 * Runs a processor on a project in memory, given as texts by path. It may have a `tsconfig.json`
 * with `compilerOptions`. Packages are found from the working directory.
 *
 * @example
 * const { files, diagnostics } = testProcessor(commands, {
 *   files: { 'src/command.ts': commandSource, 'src/greet.ts': greetSource },
 * });
 */
export function testProcessor(
  processor: Processor,
  options: { readonly files: Readonly<Record<string, string>> },
): TestResult {
  const problem = problemWithProcessor(processor);
  if (problem) throw new TypeError(`apollo-rxbus: ${problem}`);
  const texts = options?.files;
  if (!isPlainObject(texts) || Object.values(texts).some((text) => typeof text !== 'string')) {
    throw new TypeError('apollo-rxbus: testProcessor needs { files }, with a text for each path');
  }

  const project = projectInMemory(texts);
  const config = { file: project.config.file, processors: [processor] };
  const analyzer = new Analyzer(project, {}, new Processing(project, config, morphFor(project)));
  const { model, processed, diagnostics } = analyzer.analyze();
  const outputs = hasErrors(diagnostics) ? [] : emitOutputs(project, model, processed, false);

  const pathOf = (file: string): string => relativePath(project.config.folder, file);
  return {
    files: Object.fromEntries(Array.from(outputs, ([file, text]) => [pathOf(file), text])),
    diagnostics: diagnostics.map(({ location, ...rest }) => ({
      ...rest,
      location:
        typeof location === 'string'
          ? pathOf(location)
          : { ...location, file: pathOf(location.file) },
    })),
  };
}

function morphFor({ files }: Project): MorphProject {
  const key = JSON.stringify([files.folder, files.options]);
  if (!morphs.has(key)) morphs.set(key, new MorphProject(files));
  return morphs.get(key)!;
}
