import path from 'node:path';
import { relativePath } from '../../project/paths.js';
import type { Project } from '../../project/project.js';
import { ts } from '../../project/typescript.js';
import { outlineOf } from '../scan/outline.js';

/** How a project ends its relative imports: `./a.js`, `./a.ts` or `./a`. */
type Ending = 'js' | 'ts' | 'none';

/** How the generated file imports other files, in the project's own way. */
export interface ImportStyle {
  readonly specifierOf: (file: string) => string;
  /** For `import()`, which follows the rules of ES modules even in a CommonJS file. */
  readonly dynamicSpecifierOf: (file: string) => string;
  /** Whether importing `default` from the file gives the whole module, as Node does for CommonJS. */
  readonly wrapsDefault: (file: string) => boolean;
  /** Whether the file's `export =` takes `import … = require`, for want of `esModuleInterop`. */
  readonly needsRequire: (file: string) => boolean;
}

export function importStyleOf(project: Project): ImportStyle {
  const { files, out } = project;
  const isModule = isNodeStyle(files.options) && files.formatOf(out) === ts.ModuleKind.ESNext;
  const lacksInterop =
    files.options.module === ts.ModuleKind.CommonJS && !files.options.esModuleInterop;
  const assignsExports = (file: string): boolean =>
    outlineOf(files.parseDeclarations(file)!).exports.has('export=');
  const ending = endingOf(project, isModule);
  const dynamicEnding = ending === 'none' && isNodeStyle(files.options) ? 'js' : ending;
  return {
    specifierOf: (file) => specifierOf(project, file, ending),
    dynamicSpecifierOf: (file) => specifierOf(project, file, dynamicEnding),
    wrapsDefault: (file) =>
      isModule && files.formatOf(file) === ts.ModuleKind.CommonJS && !assignsExports(file),
    needsRequire: (file) => lacksInterop && assignsExports(file),
  };
}

function specifierOf({ files, out }: Project, file: string, ending: Ending): string {
  const keepsJsx = files.options.jsx === ts.JsxEmit.Preserve;
  const relative = relativePath(path.posix.dirname(out), file);
  const specifier = relative.startsWith('../') ? relative : `./${relative}`;
  return specifier.replace(/(\.d)?\.([cm]?)[jt]s(x?)$/, (whole, declares, format: string, jsx) => {
    if (ending === 'ts' && !declares) return whole;
    if (ending === 'none' && !format) return '';
    return `.${format}js${jsx && keepsJsx ? 'x' : ''}`;
  });
}

/** Bundlers, Jest and Node each insist on their own ending, and the project's imports show which. */
function endingOf({ files, sources }: Project, isNodeModule: boolean): Ending {
  const { options } = files;
  const votes = { none: 0, js: 0, ts: 0 };
  for (const file of sources.files) {
    for (const specifier of files.preview(file)!.specifiers) {
      if (specifier[0] !== '.') continue;
      if (/\.jsx?$/.test(specifier)) votes.js++;
      else if (/\.tsx?$/.test(specifier)) votes.ts++;
      else if (!/\.([cm][jt]s|json|s?css|svg|png|vue|svelte)$|\?/.test(specifier)) votes.none++;
    }
  }
  // Node's ES modules and `import()` have no choice, so one bare import shows what CommonJS prefers.
  if (isNodeStyle(options) && !isNodeModule && votes.none > 0) return 'none';
  const allowsTs = options.allowImportingTsExtensions ?? options.rewriteRelativeImportExtensions;
  const allowed: Ending[] = isNodeModule ? ['js'] : ['none', 'js'];
  if (allowsTs) allowed.splice(isNodeStyle(options) ? 0 : 2, 0, 'ts');
  return allowed.reduce((best, each) => (votes[each] > votes[best] ? each : best));
}

function isNodeStyle({ module = ts.ModuleKind.ESNext }: ts.CompilerOptions): boolean {
  return module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext;
}
