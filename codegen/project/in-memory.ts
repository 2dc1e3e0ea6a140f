import { diskWith } from './disk.js';
import { absolutePath, isInside, isInstalled, realPath, relativePath } from './paths.js';
import { Project } from './project.js';
import { ts } from './typescript.js';

const DEFAULTS = { target: 'es2022', module: 'preserve', strict: true, types: [] };

/** A project of these texts, by path. It seems to lie in the working directory, for its packages. */
export function projectInMemory(texts: Readonly<Record<string, string>>): Project {
  const folder = `${realPath(absolutePath('.'))}/.in-memory`;
  const file = `${folder}/tsconfig.json`;
  const files = new Map(
    Object.entries(texts).map(([it, text]) => [absolutePath(folder, it), text]),
  );
  const disk = diskWith(files);

  const parsed = ts.parseConfigFileTextToJson(file, files.get(file) ?? '{}');
  const { compilerOptions } = (parsed.config ?? {}) as { compilerOptions?: object };
  const { options, errors } = ts.convertCompilerOptionsFromJson(
    { ...DEFAULTS, ...compilerOptions },
    folder,
    file,
  );
  const problem = parsed.error ?? errors[0];
  if (problem) {
    const message = ts.flattenDiagnosticMessageText(problem.messageText, ' ');
    throw new TypeError(`apollo-rxbus: the test's tsconfig.json is wrong: ${message}`);
  }

  const isSource = (each: string): boolean =>
    isInside(folder, each) &&
    !isInstalled(`/${relativePath(folder, each)}`) &&
    (options.allowJs ? /\.[cm]?[jt]sx?$/ : /\.[cm]?tsx?$/).test(each);
  const rootFiles = [...files.keys()].filter(isSource);
  const config = {
    file,
    folder,
    options,
    rootFiles,
    searchedFolders: [],
    references: [],
    components: [],
  };
  const out = `${disk.isFolder(`${folder}/src`) ? 'src/' : ''}apollo.generated.ts`;
  return new Project({ cwd: folder, out, inMemory: { config, disk } });
}
