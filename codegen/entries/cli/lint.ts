import {
  displayPath,
  hasErrors,
  sortDiagnostics,
  type Diagnostic,
} from '../../shared/diagnostic.js';
import { readFlow } from '../../analysis/flow/read-flow.js';
import { blindSpotsOf } from '../../analysis/lint/blind-spots.js';
import { lint } from '../../analysis/lint/lint.js';
import { count, parseFlags, printDiagnostics, UsageError } from './command.js';

export const help = `Usage: apollo-rxbus lint [options]

Warns of tags with no receiver or no sender, payloads that nothing accepts, and other event mistakes.

  --project FILE   The tsconfig, or its folder (default: the nearest tsconfig.json)
  --strict         Exit with 1 if there are warnings
  --format NAME    text (default; to standard error) or json (to standard output)

To silence one line, put this above it: // apollo-rxbus-ignore CODE -- reason`;

export function run(args: string[]): number {
  const {
    project,
    strict,
    format = 'text',
  } = parseFlags(args, {
    project: { type: 'string', short: 'p' },
    strict: { type: 'boolean' },
    format: { type: 'string' },
  });
  if (format !== 'text' && format !== 'json') {
    throw new UsageError("Option '--format' must be text or json");
  }
  const analysis = readFlow({ project });
  const warnings = analysis.flow ? lint(analysis.flow) : [];
  const diagnostics = sortDiagnostics([...analysis.diagnostics, ...warnings]);
  if (format === 'json') printJson(diagnostics);
  else printText(diagnostics, analysis.flow ? blindSpotsOf(analysis.flow) : []);
  return hasErrors(diagnostics) || (strict && diagnostics.length) ? 1 : 0;
}

function printText(diagnostics: readonly Diagnostic[], notes: readonly string[]): void {
  printDiagnostics(diagnostics);
  for (const note of notes) console.log(note);
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  if (errors) console.error(`Found ${count(errors, 'error')}. The events were not checked.`);
  else if (diagnostics.length) console.error(`Found ${count(diagnostics.length, 'warning')}.`);
  else console.log('No warnings.');
}

function printJson(all: readonly Diagnostic[]): void {
  const diagnostics = all.map(({ severity, code, message, location }) => {
    const { file, line, column } =
      typeof location === 'string' ? { file: location, line: null, column: null } : location;
    return { severity, code, message, file: displayPath(file), line, column };
  });
  console.log(JSON.stringify({ version: 1, diagnostics }, undefined, 2));
}
