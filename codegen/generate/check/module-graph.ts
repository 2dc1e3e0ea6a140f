import path from 'node:path';
import { isDeclarationFile } from '../../project/paths.js';
import type { Project } from '../../project/project.js';
import { ts } from '../../project/typescript.js';
import { outlineOf, type ImportedName } from '../scan/outline.js';
import { importsThatRun } from './loading-code.js';

type RunOrder = ReadonlyMap<string, string | undefined>;

/** The modules from the entry to `file`, each of which imports the next. */
export function chainTo(file: string, order: RunOrder): string[] {
  const chain = [];
  for (let link: string | undefined = file; link; link = order.get(link)) chain.push(link);
  return chain.reverse();
}

/** How a project's own modules import one another, with the binder that is about to be written. */
export class ModuleGraph {
  readonly #project: Project;
  readonly #binderImports: readonly string[];
  readonly #mentioned = new Map<string, readonly string[]>();
  readonly #imported = new Map<string, readonly string[]>();

  /** `binder` is the generated file's text, whose form is known well enough to need no parser. */
  constructor(project: Project, binder: string) {
    this.#project = project;
    const imports = [...binder.matchAll(/^import (?!type )[^;]*'([^']+)'\)?;$/gm)];
    this.#binderImports = this.#resolveAll(
      imports.map((match) => match[1]!),
      project.out,
    );
  }

  /** Needs no parsing, but also counts imports of types and dynamic ones. */
  mayImport(file: string): readonly string[] {
    if (file === this.#project.out) return this.#binderImports;
    let targets = this.#mentioned.get(file);
    if (!targets) {
      targets = this.#resolveAll(this.#project.files.preview(file)?.specifiers ?? [], file);
      this.#mentioned.set(file, targets);
    }
    return targets;
  }

  /** The modules that run before this one, in order. */
  importsOf(file: string): readonly string[] {
    if (file === this.#project.out) return this.#binderImports;
    let targets = this.#imported.get(file);
    if (!targets) {
      const { files } = this.#project;
      const source = files.parse(file);
      targets = this.#resolveAll(source ? importsThatRun(source, files.options) : [], file);
      this.#imported.set(file, targets);
    }
    return targets;
  }

  /** Where a program or a test starts: the modules that nothing imports, and a library's barrel. */
  entries(): string[] {
    const { files } = this.#project.sources;
    const imported = new Set([...files, this.#project.out].flatMap((file) => this.mayImport(file)));
    const roots = files.filter((file) => !imported.has(file) && !isDeclarationFile(file));
    const reached = new Set(roots);
    for (const file of reached) for (const next of this.mayImport(file)) reached.add(next);
    // Only its own modules import such a barrel.
    const barrels = files.filter((file) => !reached.has(file) && /\/index\.\w+$/.test(file));
    return [...roots, ...barrels];
  }

  /** The modules in the order in which they run, each with the one that first imported it. */
  runOrder(entry: string): RunOrder {
    const order = new Map<string, string | undefined>();
    const started = new Set([entry]);
    const chain = [entry];
    const waiting = [this.importsOf(entry).values()];
    while (chain.length) {
      const next = waiting.at(-1)!.next().value;
      if (next === undefined) {
        order.set(chain.at(-1)!, chain.at(-2));
        chain.pop();
        waiting.pop();
      } else if (!started.has(next)) {
        started.add(next);
        chain.push(next);
        waiting.push(this.importsOf(next).values());
      }
    }
    return order;
  }

  /** What a module's top-level name stands for, through imports and re-exports. */
  declarationOf(file: ts.SourceFile, name: string, seen = new Set<unknown>()): ts.Node | undefined {
    const meanings = outlineOf(file).locals.get(name) ?? [];
    const isType = (each: ts.Node | ImportedName): boolean =>
      'kind' in each && (ts.isInterfaceDeclaration(each) || ts.isTypeAliasDeclaration(each));
    const meaning = meanings.find((each) => !isType(each));
    return meaning && 'from' in meaning ? this.#follow(meaning, seen) : meaning;
  }

  #follow({ from, name }: ImportedName, seen: Set<unknown>): ts.Node | undefined {
    const [target] = this.#resolveAll([from.text], from.getSourceFile().fileName);
    const file =
      target && target !== this.#project.out && this.#project.files.parseDeclarations(target);
    if (!file || seen.has(`${target} ${name}`)) return undefined;
    seen.add(`${target} ${name}`);
    const { exports, stars } = outlineOf(file);
    const meaning = exports.get(name);
    if (typeof meaning === 'string') return this.declarationOf(file, meaning, seen);
    if (meaning && 'from' in meaning) return this.#follow(meaning, seen);
    if (meaning)
      return ts.isIdentifier(meaning) ? this.declarationOf(file, meaning.text, seen) : meaning;
    for (const star of stars) {
      const found = this.#follow({ from: star, name }, seen);
      if (found) return found;
    }
    return undefined;
  }

  #resolveAll(specifiers: readonly string[], from: string): string[] {
    const { files, out } = this.#project;
    const stemOf = (file: string): string => path.posix.basename(file).replace(/\.[cm]?[jt]s$/, '');
    return specifiers.flatMap((specifier) => {
      const file = files.resolve(specifier, from)?.resolvedFileName;
      // Before the first run, there is no binder to resolve to.
      if (!file) return stemOf(specifier) === stemOf(out) ? [out] : [];
      return files.isInstalled(file) || isDeclarationFile(file) ? [] : [file];
    });
  }
}
