import { warning, type Diagnostic } from '../../../shared/diagnostic.js';
import { isOurFile } from '../../../project/packages.js';
import { isComponent } from '../../../project/paths.js';
import type { Project } from '../../../project/project.js';
import { ts } from '../../../project/typescript.js';
import { parseComponent } from './components/source.js';

export interface LoadedProgram {
  readonly program: ts.Program;
  /** The user's own modules and components, sorted. */
  readonly files: readonly ts.SourceFile[];
  readonly diagnostics: readonly Diagnostic[];
}

/** The whole project with its components, and without generated files, which may be stale. */
export function loadProgram(project: Project): LoadedProgram {
  const diagnostics: Diagnostic[] = [];
  const parse = (file: string): ts.SourceFile | undefined => {
    if (!isComponent(file)) return project.files.parse(file);
    const source = project.files.read(file);
    try {
      return source && parseComponent(file, source.text);
    } catch (cause) {
      const why = (cause as Error).message.split('\n')[0]!.replace(/\.$/, '');
      const message = `the calls in this component are not seen, so other warnings may be wrong: ${why}`;
      diagnostics.push(warning('unread-component', file, message));
      return undefined;
    }
  };
  const program = project.createProgram(
    [...project.sources.files, ...project.config.components],
    (literal, from) =>
      resolveModule(project, literal, from) ?? resolveComponent(project, literal, from),
    undefined,
    parse,
  );
  const isOwn = ({ fileName, isDeclarationFile }: ts.SourceFile): boolean =>
    !isDeclarationFile &&
    !fileName.endsWith('.json') &&
    !project.files.isInstalled(fileName) &&
    !isOurFile(fileName);
  const files = program
    .getSourceFiles()
    .filter(isOwn)
    .sort((a, b) => (a.fileName < b.fileName ? -1 : 1));
  return { program, files, diagnostics };
}

function resolveModule(
  project: Project,
  literal: ts.StringLiteralLike,
  from: ts.SourceFile,
): ts.ResolvedModuleFull | undefined {
  const target = project.resolve(literal, from);
  const isGenerated =
    target &&
    !target.isExternalLibraryImport &&
    project.files.preview(target.resolvedFileName)?.isGenerated;
  return isGenerated ? undefined : target;
}

/** For `Cart.vue` the compiler looks for `Cart.d.vue.ts`, by all its rules. It is told that it exists. */
function resolveComponent(
  { files }: Project,
  { text }: ts.StringLiteralLike,
  from: ts.SourceFile,
): ts.ResolvedModuleFull | undefined {
  if (!isComponent(text)) return undefined;
  const componentOf = (file: string): string => file.replace(/\.d\.(vue|svelte)\.ts$/, '.$1');
  const host = {
    ...files.host,
    fileExists: (file: string) => files.host.fileExists(componentOf(file)),
    realpath: (file: string) => files.host.realpath(componentOf(file)),
  };
  const { resolvedModule } = ts.resolveModuleName(text, from.fileName, files.options, host);
  const file = resolvedModule && componentOf(resolvedModule.resolvedFileName);
  const isOwn = file && isComponent(file) && !files.isInstalled(file);
  return isOwn ? { resolvedFileName: file, extension: ts.Extension.Ts } : undefined;
}
