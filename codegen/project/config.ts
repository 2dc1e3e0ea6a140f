import path from 'node:path';
import { DiagnosticError, displayPath, error } from '../shared/diagnostic.js';
import { locationAt } from './location.js';
import {
  absolutePath,
  findUp,
  isComponent,
  isDeclarationFile,
  isFile,
  isFolder,
  isInside,
  isInstalled,
  realPath,
} from './paths.js';
import { readSourceText } from './source-text.js';
import { ts } from './typescript.js';

/** One tsconfig, with what it extends. */
export interface Config {
  readonly file: string;
  readonly folder: string;
  readonly options: ts.CompilerOptions;
  /** What `files` and `include` name. */
  readonly rootFiles: readonly string[];
  /** The `.vue` and `.svelte` files among what they name, which are not in `rootFiles`. */
  readonly components: readonly string[];
  /** The folders that `include` searches. */
  readonly searchedFolders: readonly string[];
  readonly references: readonly string[];
}

// An empty `files`, no inputs, and unknown options, which may be another TypeScript version's.
const HARMLESS = new Set([18002, 18003, 5023, 5025]);
const UNKNOWN_VALUE = 6046;

const COMPONENTS = ['.vue', '.svelte'].map((extension) => ({
  extension,
  isMixedContent: true,
  scriptKind: ts.ScriptKind.Deferred,
}));

/** The tsconfig that `project` names as a file or a folder, else the nearest one from `cwd` up. */
export function findConfigFile(cwd: string, project: string | undefined): string {
  if (project === undefined) {
    const found = findUp(cwd, 'tsconfig.json');
    if (found) return found;
    const message = 'there is no tsconfig.json here or in a folder above; name one with --project';
    throw new DiagnosticError(error('no-tsconfig', absolutePath(cwd, 'tsconfig.json'), message));
  }
  return configFileAt(realPath(absolutePath(cwd, project)));
}

/**
 * Reads a tsconfig. One with only `references` stands for the referenced project that holds
 * `home`, the folder of the output. `onRead` hears of each file read, even if this then throws.
 */
export function loadConfig(
  file: string,
  home: string | undefined,
  onRead: (file: string) => void,
): Config {
  const seen = new Set<string>();
  const leavesOf = (configFile: string): Config[] => {
    if (seen.has(configFile)) return [];
    seen.add(configFile);
    const config = readConfig(configFile, onRead);
    const isSolution = !config.rootFiles.length && config.references.length > 0;
    return isSolution ? config.references.flatMap(leavesOf) : [config];
  };
  const leaves = leavesOf(file);
  if (leaves.length === 1) return leaves[0]!;

  const folder = path.posix.dirname(file);
  const sourcesIn = ({ rootFiles }: Config, where: string): number =>
    rootFiles.filter((root) => isInside(where, root) && !isDeclarationFile(root)).length;
  // Scaffolds put the app beside projects for its tests and for its build tools.
  const isAuxiliary = ({ file }: Config): boolean =>
    /[.-](spec|tests?|vitest|e2e|cypress|storybook|node)\.json$/.test(file);
  const where = home ?? absolutePath(folder, 'src');
  const holders = leaves.filter((leaf) => sourcesIn(leaf, where) > 0);
  const candidates = holders.length ? holders : leaves;
  const main = candidates.filter((leaf) => !isAuxiliary(leaf));
  const choices = main.length ? main : candidates;
  if (choices.length === 1) return choices[0]!;
  if (holders.length && choices.every((leaf) => leaf.folder === choices[0]!.folder)) {
    return choices.sort((a, b) => sourcesIn(b, where) - sourcesIn(a, where))[0]!;
  }
  const names = choices.map((leaf) => displayPath(leaf.file, folder)).join(', ');
  const message = `this tsconfig only refers to other projects (${names}); choose one with --project`;
  throw new DiagnosticError(error('ambiguous-project', file, message));
}

/** `src/apollo.generated.ts`; without a `src`, the file goes where the sources are. */
export function defaultOutputOf({ folder, options, searchedFolders }: Config): string {
  const src = absolutePath(folder, 'src');
  const searched = searchedFolders.length === 1 ? searchedFolders[0] : undefined;
  const home = [src, searched, options.rootDir].find(
    (each) => each !== undefined && isInside(folder, each) && isFolder(each),
  );
  return absolutePath(home ?? folder, 'apollo.generated.ts');
}

function matters({ code, messageText }: ts.Diagnostic): boolean {
  // Each version of TypeScript knows other targets and libraries.
  if (code === UNKNOWN_VALUE) return !/'--(target|lib)'/.test(messageText as string);
  return !HARMLESS.has(code);
}

function configFileAt(fileOrFolder: string): string {
  return isFolder(fileOrFolder) ? absolutePath(fileOrFolder, 'tsconfig.json') : fileOrFolder;
}

export function readConfig(file: string, onRead: (file: string) => void): Config {
  const readFile = (name: string): string | undefined => {
    onRead(absolutePath(name));
    return readSourceText(name)?.text;
  };
  const text = readFile(file);
  if (text === undefined) {
    const message = 'this tsconfig does not exist; check the path, or name another with --project';
    throw new DiagnosticError(error('no-tsconfig', file, message));
  }
  const folder = path.posix.dirname(file);
  const source = ts.parseJsonText(file, text);
  const fileExists = (name: string): boolean => {
    if (!isInstalled(name)) onRead(absolutePath(name));
    return isFile(name);
  };
  const host = { ...ts.sys, readFile, fileExists };
  const parsed = ts.parseJsonSourceFileConfigFileContent(
    source,
    host,
    folder,
    undefined,
    file,
    undefined,
    COMPONENTS,
  );
  const problem = ts.getConfigFileParsingDiagnostics(parsed).find(matters);
  if (problem) {
    const what = ts.flattenDiagnosticMessageText(problem.messageText, ' ').replace(/\.$/, '');
    const where = problem.file ? locationAt(problem.file, problem.start ?? 0) : file;
    throw new DiagnosticError(error('broken-tsconfig', where, `${what}; mend the tsconfig`));
  }
  return {
    file,
    folder,
    options: parsed.options,
    rootFiles: parsed.fileNames.filter((name) => !isComponent(name)),
    components: parsed.fileNames.filter(isComponent),
    searchedFolders: Object.keys(parsed.wildcardDirectories ?? {}),
    references: (parsed.projectReferences ?? []).map((each) => configFileAt(each.path)),
  };
}
