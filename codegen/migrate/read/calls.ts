import { ts } from '../../project/typescript.js';
import { walk } from '../../project/walk.js';
import type { Mocks } from './mocks.js';
import type { OldApi } from './old-api.js';
import { callOf, outermost } from './syntax.js';
import { readTag, type OldTag, type TagRules } from './tags.js';
import type { Workspace } from './workspace.js';

const METHODS =
  `emit emitAsync on addListener once many prependListener prependOnceListener prependMany
  onAny prependAny offAny off removeListener removeAllListeners setMaxListeners getMaxListeners eventNames
  listenerCount listeners listenersAny hasListeners waitFor listenTo stopListeningTo event`.split(
    /\s+/,
  );

const TIMERS = /^set(Timeout|Interval|Immediate)$/;

/** One `emit` or `emitAsync`. */
export interface Send {
  readonly call: ts.CallExpression;
  readonly member: ts.PropertyAccessExpression;
  readonly isAsync: boolean;
  readonly isResultUsed: boolean;
  readonly tag: OldTag;
  readonly payloads: readonly ts.Expression[];
}

export type Call = ts.CallExpression | ts.NewExpression;

export interface EmitterUses {
  readonly sends: readonly Send[];
  /** Every other `emitter.member`. */
  readonly members: readonly ts.PropertyAccessExpression[];
  /** Method names in quotes, as in `spyOn(emitter, 'emit')`. */
  readonly quoted: readonly ts.StringLiteralLike[];
  /** The calls that are handed the emitter, and take it as something else. */
  readonly handOvers: readonly Call[];
  /** `x.emit` where nothing says what `x` is, and its name suggests the emitter. */
  readonly untyped: readonly ts.PropertyAccessExpression[];
}

export function readEmitterUses(
  workspace: Workspace,
  old: OldApi,
  mocks: Mocks,
  rules: TagRules,
): EmitterUses {
  const { checker } = workspace;
  const isEmitter = (node: ts.Expression): boolean => old.isEmitter(node) || mocks.isMock(node);
  const sends: Send[] = [];
  const members: ts.PropertyAccessExpression[] = [];
  const untyped: ts.PropertyAccessExpression[] = [];
  for (const name of METHODS.flatMap((method) => workspace.named(method))) {
    const member = name.parent;
    if (!ts.isPropertyAccessExpression(member) || member.name !== name) continue;
    const isSend = name.text.startsWith('emit');
    if (!isEmitter(member.expression) && !mocks.members.has(workspace.declarationOf(name)!)) {
      const isAny = checker.getTypeAtLocation(member.expression).flags & ts.TypeFlags.Any;
      if (isSend && isAny && /emitter\W*$/i.test(member.expression.getText())) untyped.push(member);
      continue;
    }
    const call = callOf(member);
    const [tag, ...payloads] = call?.arguments ?? [];
    if (isSend && call && tag) {
      const isAsync = name.text === 'emitAsync';
      sends.push({
        call,
        member,
        isAsync,
        isResultUsed: isUsed(checker, call),
        tag: readTag(workspace, tag, rules),
        payloads,
      });
    } else {
      members.push(member);
    }
  }

  const quoted: ts.StringLiteralLike[] = [];
  const handOvers: Call[] = [];
  for (const file of workspace.files) {
    const isTest = workspace.isTest(file.fileName);
    if (!isTest && !old.files.has(file)) continue;
    walk(file, (node) => {
      if (ts.isStringLiteralLike(node) && METHODS.includes(node.text)) {
        const owner = ownerOf(node);
        if (
          owner &&
          (ts.isTypeNode(owner)
            ? old.isEmitterType(checker.getTypeFromTypeNode(owner))
            : isEmitter(owner))
        )
          quoted.push(node);
      } else if (ts.isCallOrNewExpression(node) && isHandOver(node, isTest)) {
        handOvers.push(node);
      }
      return true;
    });
  }
  return { sends, members, quoted, handOvers, untyped };

  function isHandOver({ expression, arguments: given }: Call, isTest: boolean): boolean {
    if (isTest && expression.getText() !== 'fromEvent') return false;
    const isPackage = !!workspace.declarationOf(expression)?.getSourceFile().isDeclarationFile;
    return !!given?.some((each) => {
      if (!(ts.isIdentifier(each) || ts.isPropertyAccessExpression(each)) || !old.isEmitter(each))
        return false;
      const wanted = checker.getContextualType(each);
      return isPackage || !wanted || !old.isEmitterType(wanted);
    });
  }
}

/** The `x` of `spyOn(x, 'emit')`, `x['emit']` or `Pick<x, 'emit'>`. */
function ownerOf(name: ts.StringLiteralLike): ts.Expression | ts.TypeNode | undefined {
  const { parent } = name;
  if (ts.isCallExpression(parent))
    return parent.arguments[1] === name ? parent.arguments[0] : undefined;
  if (ts.isElementAccessExpression(parent)) return parent.expression;
  if (!ts.isLiteralTypeNode(parent)) return undefined;
  const type = ts.isUnionTypeNode(parent.parent) ? parent.parent.parent : parent.parent;
  if (ts.isIndexedAccessTypeNode(type)) return type.objectType;
  return ts.isTypeReferenceNode(type) ? type.typeArguments?.[0] : undefined;
}

/** Whether anything reads an expression's value, or that of its promise. */
export function isUsed(checker: ts.TypeChecker, expression: ts.Node): boolean {
  const node = outermost(expression);
  const { parent } = node;
  if (ts.isExpressionStatement(parent) || ts.isVoidExpression(parent)) return false;
  if (ts.isAwaitExpression(parent)) return isUsed(checker, parent);
  if (ts.isConditionalExpression(parent))
    return parent.condition === node || isUsed(checker, parent);
  if (ts.isBinaryExpression(parent) && /^(&&|\|\||\?\?|,)$/.test(parent.operatorToken.getText())) {
    return parent.left === node || isUsed(checker, parent);
  }
  if (ts.isPropertyAccessExpression(parent) && /^(catch|finally)$/.test(parent.name.text)) {
    return isUsed(checker, parent.parent);
  }
  if (!ts.isArrowFunction(parent)) return true;
  if (ts.isCallExpression(parent.parent) && TIMERS.test(parent.parent.expression.getText()))
    return false;
  const signatures =
    checker.getContextualType(parent)?.getNonNullableType().getCallSignatures() ?? [];
  return !signatures.some((each) => each.getReturnType().flags & ts.TypeFlags.Void);
}
