import { displayPath, hasErrors, type Diagnostic } from '../../shared/diagnostic.js';
import { Generator } from '../../generate/generator.js';
import { planMigration, type Migration } from '../../migrate/migrate.js';
import { save } from '../../migrate/write/save.js';
import { count, parseFlags, printDiagnostics } from './command.js';

export const help = `Usage: apollo-rxbus migrate [options]

Ports a Nest application and its tests from @nestjs/event-emitter, and lists what is left to you.

  --project FILE   The tsconfig, or its folder (default: the nearest tsconfig.json)
  --dry-run        Write nothing; show which files would change, and the list`;

/** The generator's words for places that the migration lists itself. */
const ALREADY_LISTED = [
  'unreachable-class',
  'subscriber-in-test',
  'too-many-parameters',
  'not-an-event',
];

export function run(args: string[]): number {
  const { project, 'dry-run': isDryRun } = parseFlags(args, {
    project: { type: 'string', short: 'p' },
    'dry-run': { type: 'boolean' },
  });
  const migration = planMigration({ project }, (step) => console.log(`${step}…`));
  if ('errors' in migration) {
    printDiagnostics(migration.errors);
    console.error(`Found ${count(migration.errors.length, 'error')}. Nothing was written.`);
    return 1;
  }
  const { changes, handlers, sends } = migration;
  if (!isDryRun) save(changes);
  for (const { file } of changes)
    console.log(`${isDryRun ? 'Would rewrite' : 'Rewrote'} ${displayPath(file)}.`);
  const places = [...migration.places, ...(changes.length && !isDryRun ? generate(migration) : [])];

  const work = `${count(handlers, 'handler')} and ${count(sends, 'send')} in ${count(changes.length, 'file')}`;
  console.log(
    changes.length ? `${isDryRun ? 'Would port' : 'Ported'} ${work}.\n` : 'Nothing to rewrite.',
  );
  printDiagnostics(places);
  if (places.length)
    console.error(`Left ${count(places.length, 'place')} to check or port by hand.\n`);
  if (changes.length) console.log(nextSteps(migration));
  return 0;
}

/** What keeps the binder from being written is one more place to mend. The rewrite stands. */
function generate({ config }: Migration): Diagnostic[] {
  console.log('Generating the binder…');
  const generator = new Generator({ project: config });
  const { diagnostics } = generator.generate();
  console.log(
    hasErrors(diagnostics)
      ? 'The binder cannot be written until the places below are mended.'
      : `Wrote ${displayPath(generator.project.out)}.`,
  );

  return diagnostics
    .filter(({ code }) => !ALREADY_LISTED.includes(code))
    .map((each) => ({ ...each, severity: 'warning' }));
}

function nextSteps({ flag }: Migration): string {
  return `Uninstall @nestjs/event-emitter once nothing imports it.
Beside a --watch script, run \`apollo-rxbus generate --watch${flag}\`.
Handlers get every payload, as before. To turn filters on, remove \`filter: false\` from forRoot.
\`apollo-rxbus lint${flag}\` then shows which sends would be refused.`;
}
