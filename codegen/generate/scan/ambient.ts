import { HANDLER_KINDS } from '../../shared/handler-kinds/index.js';
import type { Project } from '../../project/project.js';
import { ts } from '../../project/typescript.js';
import { namesIn, outlineOf } from './outline.js';

/** A declaration that counts without being imported. */
export interface AmbientDeclaration {
  readonly node: ts.Node;
  /** The module that it adds to. Missing for the global scope. */
  readonly target: ts.StringLiteral | undefined;
}

/** What a project's files add to the global scope and to other modules. */
export class Ambient {
  readonly files: readonly ts.SourceFile[];
  /** Equal for two states of a project if they declare the same. */
  readonly fingerprint: string;
  /** The interfaces in which tags are declared by hand. */
  readonly tagDeclarations: readonly AmbientDeclaration[];
  readonly #byName = new Map<string, AmbientDeclaration[]>();

  constructor({ files, sources }: Project) {
    this.files = sources.files
      .filter((file) => files.preview(file)!.mayBeAmbient && !file.endsWith('.json'))
      .map((file) => files.parseDeclarations(file)!)
      .filter((file) => !ts.isExternalModule(file) || ambientPartsOf(file).length > 0);
    this.fingerprint = JSON.stringify(
      this.files.map((file) => [file.fileName, ambientPartsOf(file)]),
    );

    for (const file of this.files) {
      if (!ts.isExternalModule(file)) {
        this.#add(file.statements, undefined);
        continue;
      }
      for (const { name, body } of outlineOf(file).augmentations) {
        const target = ts.isStringLiteral(name) ? name : undefined;
        if (body && ts.isModuleBlock(body)) this.#add(body.statements, target);
      }
    }
    this.tagDeclarations = HANDLER_KINDS.flatMap(({ declaredIn }) => this.named(declaredIn));
  }

  /** A module that is declared whole, by `declare module 'name'`, goes by that name. */
  named(name: string): readonly AmbientDeclaration[] {
    return this.#byName.get(name) ?? [];
  }

  #add(statements: readonly ts.Statement[], target: ts.StringLiteral | undefined): void {
    for (const statement of statements) {
      const nodes = ts.isVariableStatement(statement)
        ? statement.declarationList.declarations
        : [statement];
      for (const node of nodes as readonly ts.NamedDeclaration[]) {
        const names =
          node.name && ts.isStringLiteral(node.name) ? [node.name.text] : namesIn(node.name);
        for (const name of names) this.#byName.set(name, [...this.named(name), { node, target }]);
      }
    }
  }
}

function ambientPartsOf(file: ts.SourceFile): string[] {
  if (!ts.isExternalModule(file)) return [file.text];
  const { referencedFiles, typeReferenceDirectives, libReferenceDirectives } = file;
  return [
    ...[...referencedFiles, ...typeReferenceDirectives, ...libReferenceDirectives].map(
      (it) => it.fileName,
    ),
    ...outlineOf(file).augmentations.map((block) => block.getText()),
  ];
}
