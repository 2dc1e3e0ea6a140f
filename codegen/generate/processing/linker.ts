import { error, type Diagnostic } from '../../shared/diagnostic.js';
import { printCode, splicesIn, type LinkedCode } from '../emit/print-code.js';
import type { Export } from '../../shared/model.js';
import type { Code, ModuleExport, Splice } from '../../processors/api/code.js';
import { Reference } from '../../processors/api/reference.js';
import type { Project } from '../../project/project.js';
import { ts } from '../../project/typescript.js';
import { walk } from '../../project/walk.js';
import { resolveFrom } from './wanted.js';

const USE_PLUGIN = 'or use the bundler plugin';

/** Finds where each import of a processor's code comes from, and reports what it cannot reach. */
export class Linker {
  constructor(
    private readonly project: Project,
    private readonly configFile: string,
    private readonly inline: boolean,
    private readonly diagnostics: Diagnostic[],
  ) {}

  linkFile(processor: string, name: string, code: Code): LinkedCode {
    parse(printCode(code, placeholderFor), name);
    return this.#link(processor, code, () => false);
  }

  linkExtension(processor: string, type: Reference, code: Code): LinkedCode {
    const parsed = parse(`(${printCode(code, placeholderFor)}\n)`, `bind of ${type.name}`);
    const { location, exported } = type.referent;
    if (!this.inline && !exported) {
      const message = `the generated file cannot import ${type.name}; export it from the top level of its module, ${USE_PLUGIN}`;
      this.diagnostics.push(error('unreachable-class', location, message));
    }
    for (const member of this.inline ? [] : privateNamesIn(parsed)) {
      const message = `the generated file cannot reach ${member}; make it "private" without the #, ${USE_PLUGIN}`;
      this.diagnostics.push(error('unreachable-method', location, message));
    }
    // Inline, the code is in the class's own module, and has no types.
    const needsNoImport = ({ kind, of }: Splice): boolean =>
      this.inline &&
      (kind === 'type' ||
        (of instanceof Reference &&
          of.referent.location.file === location.file &&
          (of.referent.local !== undefined || of.referent.key === type.referent.key)));
    return this.#link(processor, code, needsNoImport);
  }

  #link(processor: string, code: Code, needsNoImport: (splice: Splice) => boolean): LinkedCode {
    const imports = new Map<Splice, Export>();
    for (const splice of splicesIn(code).filter((each) => !needsNoImport(each))) {
      const { of } = splice;
      const exported = of instanceof Reference ? of.referent.exported : this.#exportOf(of);
      if (exported) {
        imports.set(splice, exported);
      } else if (of instanceof Reference) {
        const message = `the processor "${processor}" cannot import ${of.name}; export it from the top level of its module`;
        this.diagnostics.push(error('unreachable-class', of.referent.location, message));
      }
    }
    return { code, imports };
  }

  #exportOf({ from, name }: ModuleExport): Export {
    const file = resolveFrom(this.project, this.configFile, from);
    const isPath = ts.isExternalModuleNameRelative(from);
    if (isPath && !file) throw new Error(`code.import names '${from}', which does not exist`);
    // A package such as `node:fs` has no file.
    return { file: file ?? from, specifier: isPath ? undefined : from, path: [name] };
  }
}

function placeholderFor({ kind, of }: Splice): string {
  return kind === 'lazy' ? '() => import()' : of.name.replace(/^default$|^\d|[^\w$]/g, '_');
}

function privateNamesIn(file: ts.SourceFile): string[] {
  const names: string[] = [];
  walk(file, (node) => {
    if (ts.isPrivateIdentifier(node)) names.push(node.text);
    return !ts.isClassLike(node);
  });
  return names;
}

/** Throws if the code has a syntax error. */
function parse(text: string, what: string): ts.SourceFile {
  const file = ts.createSourceFile('code.ts', text, ts.ScriptTarget.Latest);
  // The compiler's types leave the member out.
  const [problem] = (file as unknown as { parseDiagnostics: ts.Diagnostic[] }).parseDiagnostics;
  if (!problem) return file;
  const { line } = file.getLineAndCharacterOfPosition(problem.start ?? 0);
  const message = ts.flattenDiagnosticMessageText(problem.messageText, ' ').replace(/\.$/, '');
  const excerpt = text.split('\n')[line]?.trim().slice(0, 100);
  throw new SyntaxError(`its code for ${what} does not parse: ${message} in \`${excerpt}\``);
}
