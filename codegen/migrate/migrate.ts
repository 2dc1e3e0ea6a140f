import { diagnosticOf, sortDiagnostics, warning, type Diagnostic } from '../shared/diagnostic.js';
import { PACKAGE_NAME } from '../project/packages.js';
import type { ProjectOptions } from '../project/project.js';
import { readSourceText } from '../project/source-text.js';
import { ts } from '../project/typescript.js';
import { walk } from '../project/walk.js';
import { listDifferences } from './port/differences.js';
import { portHandlers } from './port/handlers.js';
import { portMembers, SUBSCRIBING } from './port/members.js';
import { portNames } from './port/names.js';
import { portPayloads } from './port/payloads.js';
import { Porting } from './port/porting.js';
import { portRootModules } from './port/root-module.js';
import { portSend } from './port/sends.js';
import { checkPreconditions } from './preconditions.js';
import { readEmitterUses } from './read/calls.js';
import { ListenerReader } from './read/listeners.js';
import { Mocks } from './read/mocks.js';
import { OLD_PACKAGE, OldApi } from './read/old-api.js';
import { Workspace } from './read/workspace.js';
import { updateImports } from './write/imports.js';
import { changeOf, type Change } from './write/save.js';
import { projectFlag, withGenerate } from './write/scripts.js';

export interface Migration {
  readonly changes: readonly Change[];
  readonly handlers: number;
  readonly sends: number;
  /** What was not ported, or may now behave otherwise. */
  readonly places: readonly Diagnostic[];
  /** The tsconfig from which the binder is generated, and the flag that names it. */
  readonly config: string;
  readonly flag: string;
}

/** Works out how to port a project from `@nestjs/event-emitter`. It writes nothing. */
export function planMigration(
  options: ProjectOptions,
  onProgress: (step: string) => void = () => {},
): Migration | { errors: Diagnostic[] } {
  try {
    onProgress('Reading the project');
    const workspace = new Workspace(options);
    const errors = checkPreconditions(workspace);
    if (errors.length) return { errors };
    onProgress(`Looking for the emitter in ${workspace.files.length} files`);
    const porting = new Porting(workspace, new OldApi(workspace));
    const counts = port(porting, onProgress);
    return { ...counts, ...finish(porting) };
  } catch (cause) {
    return { errors: [diagnosticOf(cause)] };
  }
}

function port(
  porting: Porting,
  onProgress: (step: string) => void,
): { handlers: number; sends: number } {
  const { workspace, old } = porting;
  const rules = portRootModules(porting);
  onProgress('Porting handlers');
  const subscriptions = new ListenerReader(workspace, rules).read(old);
  const listeners = portHandlers(porting, subscriptions, rules);

  onProgress('Porting sends and mocks');
  const mocks = new Mocks(workspace, old);
  const uses = readEmitterUses(workspace, old, mocks, rules);
  const hasOtherReceivers =
    subscriptions.some(({ problem }) => problem) ||
    uses.handOvers.length > 0 ||
    uses.members.some(
      ({ name }) => SUBSCRIBING.has(name.text) || /Any$|[mM]any$|^waitFor$/.test(name.text),
    );
  const left = portPayloads(porting, uses.sends, listeners, hasOtherReceivers);
  const sends = uses.sends.filter((send) => !left.has(send));
  // Inner calls first, so that what is put around an outer one goes around them.
  for (const send of sends.sort((a, b) => a.call.getWidth() - b.call.getWidth()))
    portSend(porting, send, listeners, rules);
  portMembers(porting, uses, mocks, rules);
  portNames(porting);
  listDifferences(porting, sends, listeners);
  return {
    handlers: listeners.length,
    sends: sends.filter(({ member }) => porting.edit(member).isReplaced(member.name)).length,
  };
}

function finish(porting: Porting): Omit<Migration, 'handlers' | 'sends'> {
  const { workspace, old, places } = porting;
  for (const file of workspace.files) listOtherImports(porting, file);
  for (const file of old.files) porting.edit(file);
  const changes: Change[] = [];
  for (const [file, edits] of porting.edited) {
    for (const use of updateImports(workspace, edits)) {
      if (!porting.isListed(use))
        porting.list(
          use,
          'not-ported',
          `${use.text} has no counterpart in this place; remove it, or see docs/migrating.md`,
        );
    }
    const text = edits.toString();
    if (text !== file.text) changes.push(changeOf(file.fileName, text));
  }

  const { manifest, build } = workspace;
  const config = build.config.file;
  const flag = projectFlag(manifest ?? config, config);
  if (changes.length) {
    const command = `${PACKAGE_NAME} generate${flag}`;
    const text = manifest && withGenerate(manifest, command);
    if (text && text !== readSourceText(manifest)!.text) changes.push(changeOf(manifest, text));
    if (!text?.includes(`${PACKAGE_NAME} generate`)) {
      places.push(
        warning(
          'no-scripts',
          manifest ?? config,
          `no script was seen to build or test; run "${command}" before each`,
        ),
      );
    }
  }
  changes.sort((a, b) => (a.file < b.file ? -1 : 1));
  return { changes, places: sortDiagnostics(places), config, flag };
}

/** Such as `export … from`, `require(…)` and `jest.mock(…)`. */
function listOtherImports(porting: Porting, file: ts.SourceFile): void {
  if (!/event-?emitter/.test(file.text)) return;
  walk(file, (node) => {
    if (ts.isStringLiteralLike(node) && OLD_PACKAGE.test(node.text)) {
      porting.list(
        node,
        'not-ported',
        `this still names ${node.text}; remove it, or name ${PACKAGE_NAME}`,
      );
    }
    return !ts.isImportDeclaration(node);
  });
}
