import path from 'node:path';
import { printMember, quote } from '../../syntax/printing.js';
import type { ClassReference, Export } from '../../shared/model.js';
import { isDeclarationFile, relativePath } from '../../project/paths.js';

interface Source {
  readonly specifier: string;
  readonly path: readonly string[];
}

/** Names tag and payload classes inside one module, and collects the imports that this takes. */
export class ClassNames {
  readonly #file: string;
  readonly #prefix: string;
  /** By specifier and exported name. */
  readonly #imports = new Map<string, { local: string; statement: string }>();

  /** No name in the module starts with `prefix`. */
  constructor(file: string, prefix: string) {
    this.#file = file;
    this.#prefix = prefix;
  }

  get imports(): string[] {
    return [...this.#imports.values()].map(({ statement }) => statement);
  }

  expressionFor(reference: ClassReference): string {
    const { naming } = reference;
    if (naming && naming.kind !== 'type-import') return naming.expression;
    return this.#import(this.#sourceOf(reference));
  }

  expressionForExport(exported: Export): string {
    return this.#import({ specifier: this.specifierOf(exported), path: exported.path });
  }

  specifierOf({ file, specifier }: Export): string {
    if (specifier !== undefined) return specifier;
    const relative = relativePath(path.posix.dirname(this.#file), file);
    const runnable = relative.replace(/\.d\.([cm]?)ts$/, '.$1js');
    return runnable.startsWith('../') ? runnable : `./${runnable}`;
  }

  #import({ specifier, path }: Source): string {
    const [name = 'default', ...members] = path;
    const key = `${specifier}\0${name}`;
    if (!this.#imports.has(key)) {
      const local = `${this.#prefix}Class${this.#imports.size}`;
      const imported = /^[\w$]+$/.test(name) ? name : quote(name);
      const statement = `import { ${imported} as ${local} } from ${quote(specifier)};`;
      this.#imports.set(key, { local, statement });
    }
    return this.#imports.get(key)!.local + members.map(printMember).join('');
  }

  #sourceOf({ exported, naming }: ClassReference): Source {
    // The declaring file, because an index that passes the class on would bring all else with it.
    const isOwn = exported && !exported.specifier && !isDeclarationFile(exported.file);
    if (naming?.kind === 'type-import' && !isOwn) return naming;
    return { specifier: this.specifierOf(exported!), path: exported!.path };
  }
}
