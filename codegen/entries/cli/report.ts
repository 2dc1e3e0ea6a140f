import { displayPath, error, type Diagnostic } from '../../shared/diagnostic.js';
import type { Generation, Generator } from '../../generate/generator.js';
import { count, printDiagnostics } from './command.js';

/** Tells the user how a run went, and gives its exit status. */
export function report(generator: Generator, { model, diagnostics, status }: Generation): number {
  printDiagnostics(diagnostics);
  if (status === 'failed') {
    const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
    console.error(`Found ${count(errors, 'error')}. Nothing was written.`);
    return 1;
  }
  const { out } = generator.project;
  const { removed } = generator.changes;
  const written = [...generator.changes.written.keys()];
  if (status === 'stale') {
    const stale = (file: string, how: string): Diagnostic =>
      error('stale-output', file, `the file is ${how}; run the same command without --check`);
    printDiagnostics([
      ...written.map((file) => stale(file, 'missing or out of date')),
      ...removed.map((file) => stale(file, 'no longer generated')),
    ]);
    return 1;
  }
  for (const file of removed) console.log(`Removed ${displayPath(file)}.`);
  for (const file of written) if (file !== out) console.log(`Wrote ${displayPath(file)}.`);
  const classes = model.modules.flatMap((module) => module.classes);
  const handlers = classes.flatMap((subscriber) => subscriber.handlers);
  const contents = `${count(handlers.length, 'handler')} in ${count(classes.length, 'class', 'classes')}`;
  const file = displayPath(out);
  console.log(
    written.includes(out) ? `Wrote ${file}: ${contents}.` : `${file} is up to date: ${contents}.`,
  );
  return 0;
}
