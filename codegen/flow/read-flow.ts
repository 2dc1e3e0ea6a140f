import {
  DiagnosticError,
  hasErrors,
  sortDiagnostics,
  warning,
  type Diagnostic,
} from '../diagnostic.js';
import { Generator } from '../generator.js';
import type { ProjectOptions } from '../project/project.js';
import { readBuses } from './buses.js';
import { usesOfCall } from './call-uses.js';
import { completeUses } from './complete-uses.js';
import { typedTagsOf, usesOfLibraries } from './declared-types.js';
import { readDecorated } from './decorator-uses.js';
import { ignoresIn, isIgnored } from './ignores.js';
import { excessOf, withinStack } from './limits.js';
import { mismatchesOf } from './mismatch.js';
import type { Flow, Site } from './model.js';
import {
  providerListsIn,
  usesNestModule,
  usesOfModuleClasses,
  usesOfProviders,
} from './nest-uses.js';
import { siteOf, siteOfCall } from './places.js';
import { loadProgram } from './program.js';
import { readRoutes, usesOfRouteTables } from './router-uses.js';
import { sourceErrorsOf } from './source-errors.js';
import { ANY_CLASS } from './tags.js';
import { toolsFor } from './tools.js';
import { bindingUses, type UseDraft } from './use-draft.js';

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
  const tools = toolsFor(program, files);
  const { model, diagnostics: ofGenerator } = generator.analyze();
  diagnostics.push(...ofGenerator);
  if (hasErrors(diagnostics)) return undefined;

  const ignores = files.flatMap(ignoresIn);
  /** Past a limit, the place counts as taking anything. */
  const withinLimits = (
    site: Site,
    read: () => UseDraft[],
    readAny: () => UseDraft[],
  ): UseDraft[] => {
    try {
      return read();
    } catch (cause) {
      const excess = excessOf(cause);
      if (!excess) throw cause;
      const message = `this call counts as taking any tag, because ${excess}`;
      if (!isIgnored(ignores, 'too-complex', site))
        diagnostics.push(warning('too-complex', site, message));
      return readAny();
    }
  };
  const { drafts, subscribers } = readDecorated(tools, program, model);
  const usesNest = usesNestModule(tools);
  const calls = tools.index.calls.flatMap((node) =>
    withinStack(node, () => tools.busCalls.in(node)),
  );
  const uses = completeUses(tools, [
    ...drafts,
    ...calls.flatMap((call) =>
      withinLimits(
        siteOfCall(call.node),
        () => usesOfCall(tools, call),
        () => usesOfCall(tools, { ...call, arguments: undefined }),
      ),
    ),
    ...(usesNest ? providerListsIn(tools) : []).flatMap((name) =>
      withinLimits(
        siteOf(name),
        () => usesOfProviders(tools, name),
        () => bindingUses('ApolloModule', name, [ANY_CLASS]),
      ),
    ),
    ...(usesNest ? usesOfModuleClasses(tools) : []),
    ...usesOfRouteTables(tools),
    ...usesOfLibraries(program),
  ]);
  diagnostics.push(...loaded.diagnostics, ...sourceErrorsOf(project, loaded, uses));
  for (const node of tools.index.classes) tools.classes.ofDeclaration(node);
  return {
    folder: project.config.folder,
    uses,
    subscribers,
    routes: readRoutes(tools),
    classes: tools.classes.byId,
    ignores,
    typedTags: typedTagsOf(program, model),
    usesNest,
    mismatches: mismatchesOf(tools, usesNest ? 'deliver' : 'warn'),
    ...readBuses(tools),
  };
}
