import { Node, SyntaxKind, type CallExpression, type SourceFile } from 'ts-morph';
import type { DecoratorSpec } from '../../processors/api/types.js';
import { isOurFile, pathInEntryPoint } from '../../project/packages.js';
import { ts } from '../../project/typescript.js';
import { walk } from '../../project/walk.js';
import {
  constantInitializerOf,
  propertyValueOf,
  resolveAlias,
  symbolOf,
  unwrap,
} from '../../syntax/symbols.js';

/** Somewhere that one of the processors' decorators may be used. */
export interface Site {
  /** The decorator, or the call that stands in for one on a variable. */
  readonly at: Node;
  readonly node: Node;
  /** Missing for a place that no processor can take, such as a parameter. */
  readonly place: DecoratorSpec['on'][number] | undefined;
  readonly expression: ts.Expression;
}

/** A file's decorators, and its calls of functions with one of these names, in source order. */
export function sitesIn(file: SourceFile, functionNames: ReadonlySet<string>): Site[] {
  const decorators = file.getDescendantsOfKind(SyntaxKind.Decorator).map((at): Site => {
    const node = at.getParent();
    return { at, node, place: placeOf(node), expression: at.compilerNode.expression };
  });
  const mayCall = [...functionNames].some((name) => file.getFullText().includes(name));
  const calls = (mayCall ? file.getDescendantsOfKind(SyntaxKind.CallExpression) : [])
    .filter((at) => functionNames.has(/(?<![\w$])[\w$]*$/.exec(at.getExpression().getText())![0]))
    .filter((at) => !Node.isDecorator(at.getParent()))
    .map((at): Site => {
      const node = at.getFirstAncestorByKind(SyntaxKind.VariableDeclaration);
      const initializer = node && constantInitializerOf(node.compilerNode);
      const isVariable =
        initializer &&
        unwrap(initializer) === at.compilerNode &&
        Node.isSourceFile(node.getVariableStatement()?.getParent());
      const expression = at.compilerNode;
      return isVariable
        ? { at, node, place: 'variable', expression }
        : { at, node: at, place: undefined, expression };
    });
  return [...decorators, ...calls].sort((a, b) => a.at.getStart() - b.at.getStart());
}

function placeOf(node: Node): Site['place'] {
  if (Node.isClassDeclaration(node) || Node.isClassExpression(node)) return 'class';
  if (Node.isMethodDeclaration(node)) return 'method';
  return Node.isPropertyDeclaration(node) ? 'field' : undefined;
}

/** One reading of a site: this declaration, called in this way. */
export interface Meaning {
  readonly identity: string;
  readonly call: ts.CallExpression | undefined;
}

/** What an expression stands for, step by step through `const a = b` and `const c = a('x')`. */
export function meaningsOf(checker: ts.TypeChecker, expression: ts.Expression): Meaning[] {
  const meanings: Meaning[] = [];
  const steps = new Set([unwrap(expression)]);
  let call: ts.CallExpression | undefined;
  for (const step of steps) {
    if (ts.isCallExpression(step)) {
      if (call) break;
      call = step;
      steps.add(unwrap(step.expression));
      continue;
    }
    const symbol = symbolBehind(checker, step);
    const declaration = symbol?.valueDeclaration;
    if (!declaration) break;
    meanings.push({ identity: identityOf(symbol), call });
    const next = constantInitializerOf(declaration) ?? propertyValueOf(declaration);
    if (next) steps.add(unwrap(next));
  }
  return meanings;
}

/** Also sees through `const { Command } = commands`. */
function symbolBehind(checker: ts.TypeChecker, node: ts.Expression): ts.Symbol | undefined {
  const symbol = symbolOf(checker, node);
  const declaration = symbol?.valueDeclaration;
  if (!declaration || !ts.isBindingElement(declaration)) return symbol;
  const key = (declaration.propertyName ?? declaration.name).getText();
  const member = checker.getTypeAtLocation(declaration.parent).getProperty(key);
  return member && resolveAlias(checker, member);
}

/** Tells declarations apart, but not the copies of one that several installs of a package have. */
export function identityOf({ name, valueDeclaration }: ts.Symbol): string {
  const isTopLevel = !ts.findAncestor(
    valueDeclaration!.parent,
    (node) => ts.isBlock(node) || ts.isClassLike(node) || ts.isObjectLiteralExpression(node),
  );
  const file = fileIdentityOf(valueDeclaration!.getSourceFile().fileName);
  return `${file}#${isTopLevel ? name : valueDeclaration!.pos}`;
}

export function fileIdentityOf(file: string): string {
  const path = isOurFile(file) ? pathInEntryPoint(file) : file.replace(/^.*\/node_modules\//, '');
  return path.replace(/\.d\.[cm]?ts$/, '.ts');
}

/** ts-morph's node for a call, which is in the site unless a constant holds it. */
export function wrapCall(call: ts.CallExpression, { at }: Site): CallExpression {
  const isInSite = !!ts.findAncestor(call, (node) => node === at.compilerNode);
  const root = isInSite ? at : at.getProject().getSourceFileOrThrow(call.getSourceFile().fileName);
  const isCall = (node: Node): node is CallExpression => node.compilerNode === call;
  return isCall(root) ? root : root.getDescendantsOfKind(SyntaxKind.CallExpression).find(isCall)!;
}

/** The declarations that a decorator calls, also inside the project's functions and constants. */
export function calledBy(checker: ts.TypeChecker, { expression }: Site): string[] {
  const called: string[] = [];
  const searched = new Set<ts.Node>([expression]);
  const follow = (name: ts.Expression): ts.Symbol | undefined => {
    const symbol = symbolBehind(checker, unwrap(name));
    const declaration = symbol?.valueDeclaration;
    if (!declaration) return undefined;
    if (!declaration.getSourceFile().isDeclarationFile) searched.add(declaration);
    return symbol;
  };
  follow(expression);
  for (const root of searched) {
    walk(root, (node) => {
      const symbol = ts.isCallExpression(node) && follow(node.expression);
      if (symbol) called.push(identityOf(symbol));
      return !ts.isClassLike(node);
    });
  }
  return called;
}
