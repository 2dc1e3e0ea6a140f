import { parseArgs, type ParseArgsConfig } from 'node:util';
import { formatDiagnostic, type Diagnostic } from '../../shared/diagnostic.js';

/** What the module of a command exports. */
export interface Command {
  /** Printed for `--help`. */
  readonly help: string;
  /** Gives the exit status. May throw a `UsageError` or a `DiagnosticError`. */
  readonly run: (args: string[]) => number | Promise<number>;
}

/** Wrong usage, which ends in exit status 2. */
export class UsageError extends Error {}

type Flags = NonNullable<ParseArgsConfig['options']>;

export function parseFlags<const Options extends Flags>(
  args: string[],
  options: Options,
): ReturnType<typeof parseArgs<{ args: string[]; options: Options }>>['values'] {
  let parsed;
  try {
    parsed = parseArgs({ args, options });
  } catch (cause) {
    throw new UsageError((cause as Error).message.split(/\.\s/)[0]);
  }
  for (const [name, value] of Object.entries(parsed.values)) {
    if ([value].flat().includes('')) throw new UsageError(`Option '--${name}' is empty`);
  }
  return parsed.values;
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  for (const diagnostic of diagnostics) process.stderr.write(`${formatDiagnostic(diagnostic)}\n\n`);
}

/** `1 handler`, `2 handlers`. */
export function count(amount: number, one: string, many = `${one}s`): string {
  return `${amount} ${amount === 1 ? one : many}`;
}
