import path from 'node:path';
import { locationOf } from '../../../project/location.js';
import { ts } from '../../../project/typescript.js';
import { asWritten } from '../program/components/source.js';
import { namedDeclarationOf } from '../calls/functions.js';
import type { Owner, Site } from '../model.js';

/** Points at `mark`, and remembers where `whole` starts. */
export function siteOf(mark: ts.Node, whole: ts.Node = mark): Site {
  return {
    ...asWritten(mark.getSourceFile(), locationOf(mark)),
    firstLine: locationOf(whole).line,
  };
}

/** Points at the name of what is called. */
export function siteOfCall(call: ts.CallExpression): Site {
  const callee = call.expression;
  return siteOf(ts.isPropertyAccessExpression(callee) ? callee.name : callee, call);
}

/** The nearest function around `node` that has a name or is one of the `handlers`. */
export function scopeAround(node: ts.Node, handlers: ReadonlySet<ts.Node>): ts.Node {
  const scope = ts.findAncestor(node.parent, (each) => handlers.has(each) || !!ownerNameOf(each));
  return scope ?? node.getSourceFile();
}

/** A node with no name of its own takes that of the function around it. */
export function ownerAt(scope: ts.Node): Owner {
  const named = ts.findAncestor(scope, (each) => !!ownerNameOf(each));
  const name = named ? ownerNameOf(named)! : path.posix.basename(scope.getSourceFile().fileName);
  const mark = scope === named && ts.getNameOfDeclaration(scope as ts.Declaration);
  return { name, location: locationOf(mark || scope) };
}

function ownerNameOf(node: ts.Node): string | undefined {
  const isMember = ts.isClassElement(node) && ts.isClassLike(node.parent);
  const named = isMember ? node : ts.isFunctionLike(node) ? namedDeclarationOf(node) : undefined;
  if (!named) return undefined;
  const own = ts.isConstructorDeclaration(named) ? 'constructor' : textOfName(named);
  if (ts.isClassLike(named.parent)) {
    return [textOfName(named.parent), own].filter(Boolean).join('.');
  }
  // A property such as `next` or `onClick` says little without the function around it.
  const isLocalProperty =
    ts.isObjectLiteralExpression(named.parent) && ts.findAncestor(named.parent, ts.isFunctionLike);
  return isLocalProperty ? undefined : own;
}

function textOfName(declaration: ts.Declaration): string | undefined {
  const name = ts.getNameOfDeclaration(declaration);
  return name && (ts.isStringLiteral(name) ? name.text : name.getText());
}
