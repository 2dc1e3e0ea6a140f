import { ts } from '../../../project/typescript.js';
import { originOf, ourNameOf, symbolOf, unwrap } from '../../../syntax/symbols.js';
import type { FlowContext } from '../calls/context.js';
import type { Flow } from '../model.js';
import { INLINE_THREADS } from './options.js';
import { callMadeTo, expressionOf } from '../program/syntax-index.js';

/** A text that is the same for two expressions only if they are the same bus. */
export function busIdOf({ checker }: FlowContext, bus: ts.Expression): string | undefined {
  const origin = originOf(checker, bus);
  if (ts.isCallExpression(origin)) {
    return ourNameOf(checker, origin.expression) === 'get' ? 'shared' : undefined;
  }
  if (!ts.isNewExpression(origin)) return idOfName(checker, origin);
  // Seen from outside the function that makes it, it may be the bus of any call.
  const maker = ts.findAncestor(origin, ts.isFunctionLike);
  return !maker || ts.findAncestor(bus, (each) => each === maker) ? idOf(origin) : undefined;
}

/** The object counts too, because `left.bus` and `right.bus` have one declaration. */
function idOfName(checker: ts.TypeChecker, name: ts.Expression): string | undefined {
  if (ts.isPropertyAccessExpression(name) && name.expression.kind !== ts.SyntaxKind.ThisKeyword) {
    const object = idOfName(checker, unwrap(name.expression));
    return object && `${object}.${name.name.text}`;
  }
  const declaration = symbolOf(checker, name)?.valueDeclaration;
  return declaration && idOf(declaration);
}

function idOf(node: ts.Node): string {
  return `${node.getSourceFile().fileName}:${node.pos}`;
}

/** How the project makes and sets up its buses. */
export function readBuses(
  context: FlowContext,
): Pick<Flow, 'hasSeveralBuses' | 'scheduledThreads'> {
  const { checker, index, busCalls } = context;
  // The class's type is quicker to work out than that of the whole `new`.
  const made = index.constructions.filter(({ expression }) => {
    if (!mayBeBusClass(checker, expression)) return false;
    const [construct] = checker.getTypeAtLocation(expression).getConstructSignatures();
    return construct && busCalls.isBus(construct.getReturnType());
  });
  const callsOf = (method: string, argumentCount: number): ts.CallExpression[] =>
    (index.identifiers.get(method) ?? [])
      .flatMap((name) => callMadeTo(expressionOf(name)) ?? [])
      .filter((call) => call.arguments.length === argumentCount)
      .filter((call) => ourNameOf(checker, call.expression) === method);
  const options = [...made, ...callsOf('configure', 1)].flatMap((it) => it.arguments?.[0] ?? []);
  const busCount = made.length + (callsOf('get', 0).length ? 1 : 0);
  return {
    hasSeveralBuses: busCount > 1 || made.some((node) => isRunFromSeveralPlaces(context, node)),
    scheduledThreads: [
      ...(callsOf('init', 2).length ? ['main'] : []),
      ...options.flatMap((each) => threadsScheduledBy(context, each)),
    ],
  };
}

/** Rules out most classes by their declaration, because types are slow to work out. */
function mayBeBusClass(checker: ts.TypeChecker, expression: ts.Expression): boolean {
  const declaration = symbolOf(checker, expression)?.valueDeclaration;
  if (!declaration || !ts.isClassDeclaration(declaration)) return true;
  return !!declaration.heritageClauses || declaration.name?.text === 'Apollo';
}

/** Whether the function around the node has several calls, or its class several `new`s. */
function isRunFromSeveralPlaces({ callers, names }: FlowContext, node: ts.Node): boolean {
  const fn = ts.findAncestor(node, ts.isFunctionLike);
  if (fn && !ts.isConstructorDeclaration(fn)) return callers.of(fn).calls.length > 1;
  const owner = ts.findAncestor(node, ts.isClassLike);
  const mentions = owner ? names.of(owner).map(expressionOf) : [];
  return mentions.filter(({ parent }) => ts.isNewExpression(parent)).length > 1;
}

function threadsScheduledBy({ constants }: FlowContext, options: ts.Expression): string[] {
  const given = constants.evaluate(options);
  const schedulers = given.kind === 'object' ? given.members.get('schedulers') : given;
  if (!schedulers) return [];
  return schedulers.kind === 'object' ? [...schedulers.members.keys()] : INLINE_THREADS;
}

/** Whether the bus is made in the function that holds `call`, so that its receivers go with it. */
export function isLocalBus({ checker }: FlowContext, bus: ts.Expression, call: ts.Node): boolean {
  const origin = originOf(checker, bus);
  const scope = ts.findAncestor(call, ts.isFunctionLike);
  return (
    ts.isNewExpression(origin) && !!scope && ts.findAncestor(origin, ts.isFunctionLike) === scope
  );
}
