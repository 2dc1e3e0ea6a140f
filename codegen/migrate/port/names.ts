import { ts } from '../../project/typescript.js';
import { callOf, nameOf, outermost, propertyOf } from '../read/syntax.js';
import { rewriteOptions } from './options.js';
import type { Porting } from './porting.js';

/** Ports the exports that only change their names, or are no longer needed. */
export function portNames(porting: Porting): void {
  const { old } = porting;
  for (const reference of old.references('EVENT_PAYLOAD'))
    porting.rename(reference, 'REQUEST', '@nestjs/core');
  for (const reference of old.references('OnEventType'))
    porting.edit(reference).replace(reference, 'string');
  for (const reference of old.references('EventEmitterReadinessWatcher'))
    removeWatcher(porting, reference);
  for (const reference of old.references('EventEmitter2')) portEmitter(porting, reference);
}

function portEmitter(porting: Porting, reference: ts.Node): void {
  const { parent } = reference;
  if (ts.findAncestor(reference, (node) => porting.old.privateEmitters.has(node)))
    return porting.excuse(reference);
  const clause = parent.parent;
  if (ts.isHeritageClause(clause) && clause.token === ts.SyntaxKind.ExtendsKeyword) {
    return porting.list(
      reference,
      'subclass',
      'this subclass stays an EventEmitter2, and reaches no @Receive; if it should, inject Apollo into it',
    );
  }
  porting.rename(reference, 'Apollo');
  if (isProvidedAsAnother(porting, reference)) {
    porting.list(
      reference,
      'handed-over',
      'the bus is provided here under another type or token; where that is used, call send for emit, and sendAsync for emitAsync',
    );
  }
  if (!ts.isNewExpression(parent)) return;
  const edits = porting.edit(parent);
  const option = `rejectWith: ${edits.quote('first')}`;
  if (parent.arguments)
    rewriteOptions(
      edits,
      { call: parent as ts.Node as ts.CallExpression, at: 0, node: parent.arguments[0] },
      [option],
    );
  if (!porting.workspace.isTest(edits.file.fileName)) {
    porting.list(
      parent,
      'own-emitter',
      'this emitter is handed to code that now takes Apollo, so it became a bus of its own; inject Apollo if it should reach @Receive',
    );
  }
}

function isProvidedAsAnother(
  { workspace: { checker }, old }: Porting,
  reference: ts.Node,
): boolean {
  const { parent } = reference;
  if (ts.isPropertyAssignment(parent)) return nameOf(parent) === 'useExisting';
  if (ts.isDecorator(parent.parent)) {
    const type = checker.getTypeAtLocation(parent.parent.parent);
    return (
      ts.isCallExpression(parent) && !(type.flags & ts.TypeFlags.Any) && !old.isEmitterType(type)
    );
  }
  const list = parent.parent;
  if (
    !ts.isArrayLiteralExpression(parent) ||
    !ts.isPropertyAssignment(list) ||
    nameOf(list) !== 'inject'
  )
    return false;
  const factory = propertyOf(list.parent, 'useFactory');
  const [signature] = factory ? checker.getTypeAtLocation(factory).getCallSignatures() : [];
  const parameter = signature?.parameters[parent.elements.indexOf(reference as ts.Expression)];
  return !!parameter && !old.isEmitterType(checker.getTypeOfSymbol(parameter));
}

/** Handlers are bound before any hook runs, and what is sent earlier waits for them. */
function removeWatcher(porting: Porting, reference: ts.Node): void {
  const { workspace } = porting;
  const holder = ts.findAncestor(
    reference,
    (node) => ts.isParameter(node) || ts.isVariableDeclaration(node) || ts.isStatement(node),
  )!;
  const isHeld = ts.isParameter(holder) || ts.isVariableDeclaration(holder);
  const uses = isHeld ? workspace.referencesTo(holder) : [reference.parent];
  const waits = uses.map(
    ({ parent }) =>
      ts.isPropertyAccessExpression(parent) &&
      parent.name.text === 'waitUntilReady' &&
      callOf(parent),
  );
  if (
    !waits.every((wait) => !!wait) ||
    (ts.isParameter(holder) && !isOnlyInjected(porting, holder))
  ) {
    return porting.list(
      reference,
      'readiness-watcher',
      'nothing provides this now, and no event needs it; remove it',
    );
  }
  for (const wait of waits) {
    const { parent } = outermost(wait);
    const isAlone =
      ts.isAwaitExpression(parent) &&
      ts.isExpressionStatement(parent.parent) &&
      ts.isBlock(parent.parent.parent);
    if (isAlone) porting.edit(wait).remove(parent.parent);
    else porting.edit(wait).replace(wait, 'Promise.resolve()');
  }
  if (!isHeld) return;
  const isWholeStatement =
    ts.isVariableDeclarationList(holder.parent) && holder.parent.declarations.length === 1;
  porting.edit(holder).remove(isWholeStatement ? holder.parent.parent : holder);
}

/** Whether no code passes the argument itself. */
function isOnlyInjected({ workspace }: Porting, { parent }: ts.ParameterDeclaration): boolean {
  if (!ts.isConstructorDeclaration(parent)) return false;
  return workspace
    .referencesTo(parent.parent)
    .every(
      (use) => !ts.isNewExpression(use.parent) && !ts.isExpressionWithTypeArguments(use.parent),
    );
}
