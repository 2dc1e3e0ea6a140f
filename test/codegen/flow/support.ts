import { expect } from 'vitest';
import { formatDiagnostic } from '../../../codegen/shared/diagnostic.js';
import { readFlow } from '../../../codegen/analysis/flow/read-flow.js';
import { lint } from '../../../codegen/analysis/lint/lint.js';
import { IMPORT, TestProject, tsconfig } from '../support/project.js';

/** One line, so that line numbers in a source are those of the test's text. */
export const PRELUDE = `${IMPORT} const bus = Apollo.get();`;

type Sources = string | Record<string, string>;

/** A string is `src/main.ts`, with a `bus` in it. */
export function projectOf(sources: Sources) {
  return new TestProject({
    'tsconfig.json': tsconfig({ lib: ['es2022'], jsx: 'preserve' }),
    ...filesOf(sources),
  });
}

export function flowOf(project: TestProject) {
  const { flow, diagnostics } = readFlow({ cwd: project.folder });
  expect(diagnostics.map((each) => formatDiagnostic(each, project.folder))).toEqual([]);
  return flow!;
}

/** The first line of each warning. */
export function warningsOf(project: TestProject) {
  return lint(flowOf(project)).map(
    (each) => formatDiagnostic(each, project.folder).split('\n')[0]!,
  );
}

/** Expects the warnings that `//! code` comments name, on their lines, and no others. Gives their texts. */
export function expectMarked(sources: Sources) {
  const marked = Object.entries(filesOf(sources)).flatMap(([file, text]) =>
    text
      .split('\n')
      .flatMap((line, at) =>
        (line.split('//! ')[1]?.split(' ') ?? []).map((code) => `${file}:${at + 1} ${code}`),
      ),
  );
  const warnings = warningsOf(projectOf(sources));
  const found = warnings.map((each) => each.replace(/:\d+ - warning ([\w-]+): .*/, ' $1'));
  expect(found.sort(), warnings.join('\n')).toEqual(marked.sort());
  return warnings.map((each) => each.replace(/.*? - warning [\w-]+: /, ''));
}

function filesOf(sources: Sources) {
  return typeof sources === 'string' ? { 'src/main.ts': PRELUDE + sources } : sources;
}
