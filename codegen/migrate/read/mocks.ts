import { ts } from '../../project/typescript.js';
import { walk } from '../../project/walk.js';
import { unwrap } from '../../syntax/symbols.js';
import type { OldApi } from './old-api.js';
import { isAssignment, nameOf, outermost, propertyOf, resultsOf } from './syntax.js';
import type { Workspace } from './workspace.js';

const PROVIDER_KEYS = ['useValue', 'useFactory', 'useClass'];

/** Finds what stands for the emitter and may lack its type: mocks, and what is injected by token. */
export class Mocks {
  /** Their `emit` and `emitAsync`, as they are declared. */
  readonly members = new Set<ts.NamedDeclaration>();
  readonly #workspace: Workspace;
  readonly #seen = new Set<ts.Node>();

  constructor(workspace: Workspace, old: OldApi) {
    this.#workspace = workspace;
    for (const reference of old.references('EventEmitter2'))
      this.#follow(standInFor(reference), old);
    for (const file of workspace.files)
      if (workspace.isTest(file.fileName)) this.#searchArguments(file, old);
  }

  isMock(expression: ts.Expression): boolean {
    return this.#seen.has(this.#workspace.declarationOf(unwrap(expression))!);
  }

  /** As in `new Orders(emitter as any)`. */
  #searchArguments(file: ts.SourceFile, old: OldApi): void {
    const { checker } = this.#workspace;
    walk(file, (node) => {
      for (const argument of (ts.isNewExpression(node) && node.arguments) || []) {
        const wanted = checker.getContextualType(argument);
        if (wanted && old.isEmitterType(wanted)) this.#follow(argument, old);
      }
      return true;
    });
  }

  #follow(given: ts.Node | undefined, old: OldApi): void {
    const node = given && ts.isExpression(given) ? unwrap(given) : given;
    if (!node || this.#seen.has(node) || old.privateEmitters.has(node)) return;
    if (node.getSourceFile().isDeclarationFile) return;
    this.#seen.add(node);
    for (const member of membersOf(node))
      if (/^emit(Async)?$/.test(nameOf(member) ?? '')) this.members.add(member);
    for (const source of this.#sourcesOf(node)) this.#follow(source, old);
  }

  /** Where a value, or its type, comes from. */
  #sourcesOf(node: ts.Node): readonly (ts.Node | undefined)[] {
    const workspace = this.#workspace;
    if (ts.isIdentifier(node) || ts.isPropertyAccessExpression(node))
      return [workspace.declarationOf(node)];
    if (ts.isTypeReferenceNode(node)) return [node.typeName];
    if (ts.isTypeAliasDeclaration(node)) return [node.type];
    if (ts.isPropertyAssignment(node)) return [node.initializer];
    if (ts.isNewExpression(node)) return [node.expression];
    if (ts.isCallExpression(node))
      return [node.expression, ...node.arguments.filter(ts.isObjectLiteralExpression)];
    if (ts.isArrowFunction(node) || ts.isFunctionExpression(node) || ts.isFunctionDeclaration(node))
      return [node.type, ...resultsOf(node)];
    if (!ts.isVariableDeclaration(node)) return [];
    const assigned = workspace
      .referencesTo(node)
      .flatMap((use) =>
        isAssignment(use.parent) && use.parent.left === use ? use.parent.right : [],
      );
    return [node.type, node.initializer, ...assigned];
  }
}

function membersOf(node: ts.Node): readonly ts.NamedDeclaration[] {
  if (ts.isObjectLiteralExpression(node)) return node.properties;
  if (ts.isClassLike(node))
    return node.heritageClauses?.some(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)
      ? []
      : node.members;
  return ts.isTypeLiteralNode(node) ? node.members : [];
}

/** What a mention of `EventEmitter2` says to be the emitter. */
function standInFor(reference: ts.Node): ts.Node | undefined {
  const { parent } = reference;
  if (ts.isPropertyAssignment(parent) && nameOf(parent) === 'provide') {
    return PROVIDER_KEYS.map((key) => propertyOf(parent.parent, key)).find((value) => value);
  }
  if (ts.isCallExpression(parent)) {
    if (ts.isDecorator(parent.parent)) return parent.parent.parent;
    if (!parent.expression.getText().endsWith('.overrideProvider')) return receiverOf(parent);
    const use = parent.parent.parent;
    const value = ts.isCallExpression(use) ? use.arguments[0] : undefined;
    return (value && ts.isObjectLiteralExpression(value) && propertyOf(value, 'factory')) || value;
  }
  if (!ts.isTypeReferenceNode(parent)) return undefined;
  const typed = ts.findAncestor(
    parent,
    (node) => !ts.isTypeNode(node) || ts.isTypeLiteralNode(node),
  )!;
  if (ts.isHeritageClause(typed)) return typed.parent;
  return ts.isParameter(typed) || ts.isTypeLiteralNode(typed) ? undefined : typed;
}

/** The variable that takes the result of `module.get(EventEmitter2)`. */
function receiverOf(call: ts.Node): ts.Node | undefined {
  const { parent } = outermost(call);
  if (isAssignment(parent)) return parent.left;
  return ts.isVariableDeclaration(parent) ? parent : undefined;
}
