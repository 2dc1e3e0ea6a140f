import { ts } from '../../project/typescript.js';
import { walk } from '../../project/walk.js';
import { symbolOf, unwrap } from '../../syntax/symbols.js';
import type { Workspace } from './workspace.js';

export const OLD_PACKAGE = /^(@nestjs\/event-emitter|eventemitter2)(\/|$)/;

export function isOldSymbol(symbol: ts.Symbol | undefined): boolean {
  const file = symbol?.declarations?.[0]?.getSourceFile().fileName ?? '';
  return /\/node_modules\/(@nestjs\/event-emitter|eventemitter2)\//.test(file);
}

/** Finds where a project uses `@nestjs/event-emitter` and EventEmitter2, under whatever names. */
export class OldApi {
  /** The files that import any of it, also through a file of their own. */
  readonly files = new Set<ts.SourceFile>();
  /** Emitters that the app makes and keeps to itself. They are not Nest's, and stay as they are. */
  readonly privateEmitters = new Set<ts.Node>();
  readonly #workspace: Workspace;
  readonly #references = new Map<string, ts.Node[]>();

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
    for (const file of workspace.files) this.#search(file);
    for (const reference of this.references('EventEmitter2')) {
      const holder = reference.parent.parent;
      if (ts.isNewExpression(reference.parent) && this.#keepsToItself(holder))
        this.privateEmitters.add(holder);
    }
  }

  /** The uses of one export, without the imports. */
  references(name: string): readonly ts.Node[] {
    return this.#references.get(name) ?? [];
  }

  /** Whether it is the injected emitter, or a mock with its type. */
  isEmitter(expression: ts.Expression): boolean {
    const { checker } = this.#workspace;
    const node = unwrap(expression);
    if (this.privateEmitters.has(this.#workspace.declarationOf(node)!)) return false;
    return [expression, node].some((each) => this.isEmitterType(checker.getTypeAtLocation(each)));
  }

  isEmitterType(given: ts.Type): boolean {
    const type = given.getNonNullableType();
    const isSubclass = type.isClass() && !isOldSymbol(type.symbol);
    return !isSubclass && ['emit', 'emitAsync'].some((name) => isOldSymbol(type.getProperty(name)));
  }

  #search(file: ts.SourceFile): void {
    const { checker } = this.#workspace;
    const imported = new Set(
      bindingsOf(file)
        .filter((name) => isOldSymbol(symbolOf(checker, name)))
        .map(({ text }) => text),
    );
    if (!imported.size) return;
    this.files.add(file);
    walk(file, (node) => {
      if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return false;
      if (!ts.isIdentifier(node) || !imported.has(node.text)) return true;
      // After `import * as events`, the use is `events.OnEvent`.
      const isQualifier =
        ts.isPropertyAccessExpression(node.parent) || ts.isQualifiedName(node.parent);
      const use = isQualifier && this.#isNamespace(node) ? node.parent : node;
      const symbol = symbolOf(checker, use);
      if (!symbol || !isOldSymbol(symbol)) return false;
      this.#references.set(symbol.name, [...this.references(symbol.name), use]);
      return false;
    });
  }

  #isNamespace(name: ts.Identifier): boolean {
    return !!symbolOf(this.#workspace.checker, name)?.declarations?.some(ts.isSourceFile);
  }

  #keepsToItself(holder: ts.Node): boolean {
    if (!ts.isVariableDeclaration(holder) && !ts.isPropertyDeclaration(holder)) return false;
    const uses = this.#workspace.referencesTo(holder);
    // A test may look at it without handing it on.
    return uses.every((use) => ts.isPropertyAccessExpression(use.parent) || this.#isInspected(use));
  }

  #isInspected({ parent }: ts.Node): boolean {
    return ts.isCallExpression(parent) && /^expect$|\.spyOn$/.test(parent.expression.getText());
  }
}

/** The names that a file's imports declare. */
export function bindingsOf(file: ts.SourceFile): ts.Identifier[] {
  return file.statements.filter(ts.isImportDeclaration).flatMap(({ importClause }) => {
    const { name, namedBindings: named } = importClause ?? {};
    const rest = !named ? [] : ts.isNamespaceImport(named) ? [named] : named.elements;
    return [...(name ? [name] : []), ...rest.map((each) => each.name)];
  });
}
