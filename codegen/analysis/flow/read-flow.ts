import {
  DiagnosticError,
  hasErrors,
  sortDiagnostics,
  warning,
  type Diagnostic,
} from '../../shared/diagnostic.js';
import { Generator } from '../../generate/generator.js';
import type { ProjectOptions } from '../../project/project.js';
import { readBuses } from './values/buses.js';
import { usesOfCalls } from './uses/call-uses.js';
import { completeUses } from './uses/complete-uses.js';
import { contextFor } from './calls/context.js';
import { typedTagsOf, usesOfLibraries } from './uses/declared-types.js';
import { readDecorated } from './uses/decorator-uses.js';
import { ignoresIn, isIgnored } from './program/ignores.js';
import { mayNotFilter, mismatchesOf } from './values/bus-options.js';
import type { Flow, Site } from './model.js';
import { usesNestModule, usesOfNestModules } from './uses/nest-uses.js';
import { loadProgram } from './program/program.js';
import { readRoutes, usesOfRouteTables } from './uses/router-uses.js';
import { sourceErrorsOf } from './program/source-errors.js';

export interface FlowAnalysis {
  /** Missing after an error: a flow with holes in it would raise false alarms. */
  readonly flow: Flow | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

/** Finds every use of the bus in a project. */
export function readFlow(options: Omit<ProjectOptions, 'out'>): FlowAnalysis {
  const diagnostics: Diagnostic[] = [];
  let flow: Flow | undefined;
  try {
    // Inline output reaches every class, so what only the central file cannot reach is no error here.
    flow = flowOf(new Generator({ ...options, inline: true }), diagnostics);
  } catch (cause) {
    if (!(cause instanceof DiagnosticError)) throw cause;
    diagnostics.push(cause.diagnostic);
  }
  return {
    flow: hasErrors(diagnostics) ? undefined : flow,
    diagnostics: sortDiagnostics(diagnostics),
  };
}

/** Adds its problems to `diagnostics`. */
function flowOf(generator: Generator, diagnostics: Diagnostic[]): Flow | undefined {
  const { project } = generator;
  // The program comes first, so that the generator finds the files parsed.
  const loaded = loadProgram(project);
  const { program, files } = loaded;
  const context = contextFor(program, files);
  const { model, diagnostics: ofGenerator } = generator.analyze();
  diagnostics.push(...ofGenerator);
  if (hasErrors(diagnostics)) return undefined;

  const ignores = files.flatMap(ignoresIn);
  const onTooComplex = (site: Site, excess: string): void => {
    if (isIgnored(ignores, 'too-complex', site)) return;
    diagnostics.push(
      warning('too-complex', site, `this counts as taking anything, because ${excess}`),
    );
  };
  const { drafts, subscribers } = readDecorated(context, program, model);
  const usesNest = usesNestModule(context);
  const uses = completeUses(context, [
    ...drafts,
    ...usesOfCalls(context, onTooComplex),
    ...(usesNest ? usesOfNestModules(context, onTooComplex) : []),
    ...usesOfRouteTables(context),
    ...usesOfLibraries(program),
  ]);
  diagnostics.push(...loaded.diagnostics, ...sourceErrorsOf(project, loaded, uses));
  for (const node of context.index.classes) context.classes.ofDeclaration(node);
  return {
    folder: project.config.folder,
    uses,
    subscribers,
    routes: readRoutes(context),
    classes: context.classes.byId,
    ignores,
    typedTags: typedTagsOf(program, model),
    usesNest,
    mismatches: mismatchesOf(context, usesNest ? 'deliver' : 'warn'),
    mayNotFilter: mayNotFilter(context),
    ...readBuses(context),
  };
}
