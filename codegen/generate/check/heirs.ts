import type { Diagnostic } from '../../shared/diagnostic.js';
import { classesOf, type Model, type SubscriberClass } from '../../shared/model.js';
import type { Project } from '../../project/project.js';
import { ts } from '../../project/typescript.js';
import type { Scanned } from '../scan/scanner.js';
import { isOutOfReach, TEST_FILE, USE_PLUGIN } from './check.js';
import { nodesRunBy, targetOfBind } from './loading-code.js';
import { checkStartUp } from './start-up.js';
import { isForTests } from './test-modules.js';
import { allUnfiltered } from './unfiltered.js';

// A subclass has no decorator that asks for the binder's import. So where that import cannot be
// written, or could break the program, the subclass keeps its base's filter, and gets a warning.

export interface CheckedHeirs {
  readonly heirs: readonly SubscriberClass[];
  readonly diagnostics: readonly Diagnostic[];
}

type Obstacle = [cause: string, mend: string];

const MOVE = `move the class to a module of its own, ${USE_PLUGIN}`;

/** Those of a module's heirs that the output can reach. */
export function reachableHeirs(project: Project, scanned: Scanned, inline: boolean): CheckedHeirs {
  const heirs: SubscriberClass[] = [];
  const diagnostics: Diagnostic[] = [];
  for (const heir of scanned.heirs) {
    const obstacle =
      (inline ? undefined : obstacleToImport(project, heir, scanned.module.classes)) ??
      obstacleToTest(heir, inline);
    if (obstacle) diagnostics.push(allUnfiltered(heir, ...obstacle));
    else heirs.push(heir);
  }
  return { heirs, diagnostics };
}

/** Those whose import by the central binder adds no crash at start-up. */
export function harmlessHeirs(
  project: Project,
  model: Model,
  binderOf: (model: Model) => string,
): CheckedHeirs {
  const crashesWith = (heirs: readonly SubscriberClass[]): number =>
    checkStartUp(project, model, binderOf({ ...model, heirs })).length;
  const crashes = crashesWith([]);
  const kept: SubscriberClass[] = [];
  const diagnostics: Diagnostic[] = [];
  // By halves, since each try reads the order of all modules.
  const keep = (heirs: readonly SubscriberClass[]): void => {
    if (crashesWith([...kept, ...heirs]) <= crashes) {
      kept.push(...heirs);
    } else if (heirs.length > 1) {
      keep(heirs.slice(0, heirs.length / 2));
      keep(heirs.slice(heirs.length / 2));
    } else {
      const cause = 'the program would crash as it loads if the binder imported this module';
      const mend = `import the binder and call init() only in the entry module, and bind after that, ${USE_PLUGIN}`;
      diagnostics.push(allUnfiltered(heirs[0]!, cause, mend));
    }
  };
  keep(model.heirs);
  return { heirs: kept, diagnostics };
}

function obstacleToImport(
  project: Project,
  heir: SubscriberClass,
  decorated: readonly SubscriberClass[],
): Obstacle | undefined {
  const { exported, location, body } = heir;
  if (!decorated.length && wouldBringTests(project, heir)) {
    const mend = `move the class to a module of the program, leave this one out with --include, ${USE_PLUGIN}`;
    return ['the binder must not import what only tests use', mend];
  }
  if (!exported) {
    const mend = `export it from the top level of its module, ${USE_PLUGIN}`;
    return ['the generated file cannot import it', mend];
  }
  const running = project.files.parseDeclarations(location.file)!.statements.filter(hasEffects);
  if (!decorated.length) {
    return running.length ? ["the binder's import would run this module's code", MOVE] : undefined;
  }
  // The binder reads all its classes at the first `bind`.
  const lastDecorated = Math.max(...decorated.map((each) => each.body.end));
  const isLate = running.some(
    (it) => lastDecorated < it.end && it.end < body.start && mayBind(nodesRunBy(it)),
  );
  return isLate ? ['the module may bind before the class exists', MOVE] : undefined;
}

/** A binder that has the base already may have more of what tests use, but never a test. */
function wouldBringTests(project: Project, { location, handlers }: SubscriberClass): boolean {
  if (TEST_FILE.test(location.file)) return true;
  const bases = handlers.map((handler) => handler.location.file);
  return isForTests(project, location.file) && !bases.some((base) => isForTests(project, base));
}

function obstacleToTest({ handlers }: SubscriberClass, inline: boolean): Obstacle | undefined {
  const hidden = handlers.flatMap(classesOf).find((each) => isOutOfReach(each, inline));
  return hidden && [`generated code cannot import ${hidden.name}`, 'export that class'];
}

function mayBind(nodes: readonly ts.Node[]): boolean {
  return nodes.some((node) => ts.isCallExpression(node) || ts.isNewExpression(node));
}

/** Whether a top-level statement does more than declare something. */
function hasEffects(statement: ts.Statement): boolean {
  if (ts.isVariableStatement(statement)) {
    return nodesRunBy(statement).some((it) => ts.isAwaitExpression(it) || !!targetOfBind(it));
  }
  // A directive, such as 'use client'.
  if (ts.isExpressionStatement(statement)) return !ts.isStringLiteral(statement.expression);
  const runsOthers = [ts.isIfStatement, ts.isTryStatement, ts.isSwitchStatement, ts.isBlock];
  return runsOthers.some((is) => is(statement)) || ts.isIterationStatement(statement, true);
}
