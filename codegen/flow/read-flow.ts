import { error, hasErrors, sortDiagnostics, type Diagnostic } from '../diagnostic.js';
import { Generator } from '../generator.js';
import { locationOf } from '../project/location.js';
import { PACKAGE_NAME } from '../project/packages.js';
import type { Project, ProjectOptions } from '../project/project.js';
import { ts } from '../project/typescript.js';
import { Constants } from '../scan/constants.js';
import { garbledLiteralsIn, syntaxErrorIn } from '../scan/source-problems.js';
import { BusCalls } from './bus-calls.js';
import { readBuses } from './buses.js';
import { usesOfCall } from './call-uses.js';
import { Callers } from './callers.js';
import { Classes } from './classes.js';
import { readDecorated } from './decorator-uses.js';
import { ignoresIn } from './ignores.js';
import { usesOfLibraries } from './library-uses.js';
import { completeUses } from './complete-uses.js';
import { nameOf } from './matching.js';
import type { Flow, Use } from './model.js';
import { indexSyntax } from './syntax-index.js';
import type { Tools } from './tools.js';

export interface FlowAnalysis {
  /** Missing after an error: a flow with holes in it would raise false alarms. */
  readonly flow: Flow | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

/** Finds every use of the bus in a project. */
export function readFlow(options: Omit<ProjectOptions, 'out'>): FlowAnalysis {
  // Inline output reaches every class, so what only the central file cannot reach is no error here.
  const generator = new Generator({ ...options, inline: true });
  const { model, diagnostics } = generator.analyze();
  if (hasErrors(diagnostics)) return { flow: undefined, diagnostics };

  const { project } = generator;
  const program = programOf(project);
  const files = project.sources.files
    .flatMap((name) => program.getSourceFile(name) ?? [])
    .filter((file) => !file.isDeclarationFile && !file.fileName.endsWith('.json'));
  const tools = toolsFor(program, files);
  const { drafts, subscribers } = readDecorated(tools, program, model);
  const uses = completeUses(tools, [
    ...drafts,
    ...tools.busCalls.find().flatMap((call) => usesOfCall(tools, call)),
    ...usesOfLibraries(program),
  ]);
  const errors = [...missingPackageIn(project, files), ...sourceErrorsOf(project, program, uses)];
  if (errors.length) {
    return { flow: undefined, diagnostics: sortDiagnostics([...diagnostics, ...errors]) };
  }

  for (const node of tools.index.classes) tools.classes.ofDeclaration(node);
  const flow: Flow = {
    folder: project.config.folder,
    uses,
    subscribers,
    classes: tools.classes.byId,
    ignores: files.flatMap(ignoresIn),
    ...readBuses(tools),
  };
  return { flow, diagnostics };
}

/** Without generated files, so that a stale or missing one changes nothing. */
function programOf(project: Project): ts.Program {
  return project.createProgram(project.sources.files, (literal, from) => {
    const target = project.resolve(literal, from);
    const isGenerated =
      target &&
      !target.isExternalLibraryImport &&
      project.files.preview(target.resolvedFileName)?.isGenerated;
    return isGenerated ? undefined : target;
  });
}

function toolsFor(program: ts.Program, files: readonly ts.SourceFile[]): Tools {
  const checker = program.getTypeChecker();
  const index = indexSyntax(files);
  return {
    checker,
    index,
    constants: new Constants(checker),
    classes: new Classes(program),
    callers: new Callers(checker, index),
    busCalls: new BusCalls(checker, index),
  };
}

/** Without the package's types no call would be found, and all would seem well. */
function missingPackageIn(project: Project, files: readonly ts.SourceFile[]): Diagnostic[] {
  const missing = files
    .flatMap(({ statements }) => statements.filter(ts.isImportDeclaration))
    .map(({ moduleSpecifier }) => moduleSpecifier)
    .filter(ts.isStringLiteral)
    .find(
      (it) => it.text.split('/')[0] === PACKAGE_NAME && !project.resolve(it, it.getSourceFile()),
    );
  if (!missing) return [];
  const mend = `check that ${PACKAGE_NAME} is installed, and "moduleResolution" in the tsconfig`;
  const message = `${missing.text} cannot be resolved, so its calls cannot be found; ${mend}`;
  return [error('unresolved-package', locationOf(missing), message)];
}

/** Broken syntax or encoding matters only where the bus is used. */
function sourceErrorsOf(
  { files, sources }: Project,
  program: ts.Program,
  uses: readonly Use[],
): Diagnostic[] {
  const own = uses.filter(({ isUnconfirmed }) => !isUnconfirmed);
  const involved = new Set(own.map(({ site }) => site.file));
  const garbled = sources.files.filter((file) => files.read(file)?.isGarbled);
  const tags = JSON.stringify(own.map((use) => use.tags.map(nameOf)));
  return [
    ...[...involved].flatMap((file) => syntaxErrorIn(files, program, file)),
    ...garbledLiteralsIn(tags, garbled, files),
  ];
}
