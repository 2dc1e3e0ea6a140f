import path from 'node:path';
import { isOurFile, mayUseOurs } from '../../project/packages.js';
import type { Preview } from '../../project/preview.js';
import type { Project } from '../../project/project.js';
import { ts } from '../../project/typescript.js';
import { walk } from '../../project/walk.js';
import { baseOf } from '../../syntax/lineage.js';
import { importedBasesIn, type ImportedBase } from './base-names.js';
import type { ImportTracer } from './import-tracer.js';
import { mentionsIn } from './mentions.js';

/** By the preview, which lasts for as long as the file's text. */
const importedBases = new WeakMap<Preview, ImportedBase[] | undefined>();

/** Finds the files that hold a class's bases, by syntax alone. It may name too many. */
export class Ancestry {
  readonly #project: Project;
  readonly #tracer: ImportTracer;
  /** By folder. */
  readonly #mayUseOurs = new Map<string, boolean>();

  constructor(project: Project, tracer: ImportTracer) {
    this.#project = project;
    this.#tracer = tracer.narrowed({
      mentionsIn: mentionsOfBases,
      follows: (file) => this.#mayHaveHandlers(file),
    });
  }

  filesOf(node: ts.ClassLikeDeclaration): string[] {
    const files = this.#tracer.filesOf(this.#tracer.ofNode(node));
    // A base that is declared in a function is no top-level name.
    return [...files.add(node.getSourceFile().fileName)];
  }

  /** The same for all classes of a module, if its text tells that without being parsed. */
  guessFilesOf(fileName: string): string[] | undefined {
    const { files } = this.#project;
    const preview = files.preview(fileName)!;
    if (!importedBases.has(preview)) {
      importedBases.set(preview, importedBasesIn(files.read(fileName)!.text));
    }
    const lookups = importedBases.get(preview)?.flatMap(({ specifier, name }) => {
      const file = files.resolve(specifier, fileName)?.resolvedFileName;
      if (!file || !this.#mayHaveHandlers(file) || files.preview(file)?.isGenerated) return [];
      return this.#tracer.ofExport(file, name);
    });
    return lookups && [...this.#tracer.filesOf(lookups)];
  }

  /** Keeps the declarations of React, an ORM and their like unread. */
  #mayHaveHandlers(file: string): boolean {
    if (isOurFile(file)) return false;
    if (!this.#project.files.isInstalled(file)) return true;
    const folder = path.posix.dirname(file);
    if (!this.#mayUseOurs.has(folder)) this.#mayUseOurs.set(folder, mayUseOurs(folder));
    return this.#mayUseOurs.get(folder)!;
  }
}

export function subclassesIn(file: ts.SourceFile): ts.ClassLikeDeclaration[] {
  const found: ts.ClassLikeDeclaration[] = [];
  walk(file, (node) => {
    if (ts.isClassLike(node) && baseOf(node)) found.push(node);
    return !ts.isImportDeclaration(node);
  });
  return found;
}

/** The parts of a file that decide which type these methods take in a subclass. */
export function partsThatType(file: ts.SourceFile, methods: ReadonlySet<string>): ts.Node[] {
  const parts: ts.Node[] = [];
  walk(file, (node) => {
    if (ts.isClassLike(node)) parts.push(...(node.typeParameters ?? []));
    if (ts.isCallExpression(node) || ts.isExpressionWithTypeArguments(node)) {
      parts.push(...(node.typeArguments ?? []));
    }
    if (ts.isHeritageClause(node)) return node.token === ts.SyntaxKind.ExtendsKeyword;
    if (!ts.isClassElement(node)) return true;
    const { name } = node;
    if (name && (ts.isComputedPropertyName(name) || methods.has(name.text))) {
      parts.push(...(ts.isMethodDeclaration(node) ? signatureOf(node) : [node]));
    }
    // A class may be declared in a method.
    return /\bclass\b/.test(node.getText());
  });
  return parts;
}

function signatureOf({ name, parameters, typeParameters }: ts.MethodDeclaration): ts.Node[] {
  const computed = ts.isComputedPropertyName(name) ? [name] : [];
  return [...computed, ...parameters, ...(typeParameters ?? [])];
}

/** A constant or a function may stand for any class that it names. */
function mentionsOfBases(node: ts.Node): ReturnType<typeof mentionsIn> {
  if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) return [];
  const root = ts.isClassLike(node) ? baseOf(node)?.expression : node;
  return root ? mentionsIn(root) : [];
}
