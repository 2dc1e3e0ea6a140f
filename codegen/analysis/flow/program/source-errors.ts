import { error, warning, type Diagnostic } from '../../../shared/diagnostic.js';
import { locationAt, locationOf } from '../../../project/location.js';
import { PACKAGE_NAME } from '../../../project/packages.js';
import { isComponent } from '../../../project/paths.js';
import type { Project } from '../../../project/project.js';
import { ts } from '../../../project/typescript.js';
import { garbledLiteralsIn, syntaxErrorIn } from '../../../syntax/source-problems.js';
import { asWritten, isInMarkup } from './components/source.js';
import { nameOf } from '../matching.js';
import type { Use } from '../model.js';
import type { LoadedProgram } from './program.js';

/** What leaves holes in the flow. Broken syntax or encoding matters only where the bus is used. */
export function sourceErrorsOf(
  project: Project,
  { program, files }: LoadedProgram,
  uses: readonly Use[],
): Diagnostic[] {
  const own = uses.filter(({ isUnconfirmed }) => !isUnconfirmed);
  const involved = [...new Set(own.map(({ site }) => site.file))];
  const garbled = files
    .map(({ fileName }) => fileName)
    .filter((file) => project.files.read(file)?.isGarbled);
  const tags = garbled.length ? JSON.stringify(own.map((use) => use.tags.map(nameOf))) : '';
  return [
    ...missingPackageIn(project, files),
    ...missingBindersIn(project, program),
    ...involved.flatMap((file) =>
      isComponent(file)
        ? scriptErrorIn(program, program.getSourceFile(file)!)
        : syntaxErrorIn(project.files, program, file),
    ),
    ...garbledLiteralsIn(tags, garbled, project.files),
  ];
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

/** A referenced project's handlers are known by its generated types, which a fresh clone may lack. */
function missingBindersIn({ files }: Project, program: ts.Program): Diagnostic[] {
  const sources = program
    .getSourceFiles()
    .flatMap((it) => files.disk.sourceOf?.(it.fileName) ?? []);
  const lacksBinder = (source: string): boolean =>
    !!files
      .preview(source)
      ?.specifiers.some((it) => /^\..*\.generated\b/.test(it) && !files.resolve(it, source));
  const message =
    "the generated file that this imports is missing, so its project's handlers are not known; run generate there first";
  return sources.filter(lacksBinder).map((source) => warning('stale-output', source, message));
}

function scriptErrorIn(program: ts.Program, file: ts.SourceFile): Diagnostic[] {
  const first = program.getSyntacticDiagnostics(file).find(({ start }) => !isInMarkup(file, start));
  if (!first) return [];
  const what = ts.flattenDiagnosticMessageText(first.messageText, ' ').replace(/\.$/, '');
  const location = asWritten(file, locationAt(file, first.start));
  return [error('syntax-error', location, `${what}; mend the syntax`)];
}
