import { ts } from '../project/typescript.js';
import { originOf, ourNameOf, symbolOf } from '../scan/symbols.js';
import type { FlowContext } from './context.js';
import type { Flow } from './model.js';
import { INLINE_THREADS } from './options.js';
import { expressionOf } from './syntax-index.js';

/** A text that is the same for two expressions only if they are the same bus. */
export function busIdOf({ checker }: FlowContext, bus: ts.Expression): string | undefined {
  const origin = originOf(checker, bus);
  if (ts.isCallExpression(origin)) {
    return ourNameOf(checker, origin.expression) === 'get' ? 'shared' : undefined;
  }
  const node = ts.isNewExpression(origin) ? origin : symbolOf(checker, origin)?.valueDeclaration;
  return node && `${node.getSourceFile().fileName}:${node.pos}`;
}

/** How the project makes and sets up its buses. */
export function readBuses(
  context: FlowContext,
): Pick<Flow, 'hasSeveralBuses' | 'scheduledThreads'> {
  const { checker, index, busCalls } = context;
  // The class's type is quicker to work out than that of the whole `new`.
  const made = index.constructions.filter(({ expression }) => {
    const [construct] = checker.getTypeAtLocation(expression).getConstructSignatures();
    return construct && busCalls.isBus(construct.getReturnType());
  });
  const callsOf = (method: string, argumentCount: number): ts.CallExpression[] =>
    (index.identifiers.get(method) ?? [])
      .map((name) => expressionOf(name).parent)
      .filter(ts.isCallExpression)
      .filter((call) => call.arguments.length === argumentCount)
      .filter((call) => ourNameOf(checker, call.expression) === method);
  const options = [...made, ...callsOf('configure', 1)].flatMap((it) => it.arguments?.[0] ?? []);
  return {
    hasSeveralBuses: made.length + Math.min(callsOf('get', 0).length, 1) > 1,
    scheduledThreads: [
      ...(callsOf('init', 2).length ? ['main'] : []),
      ...options.flatMap((each) => threadsScheduledBy(context, each)),
    ],
  };
}

function threadsScheduledBy({ constants }: FlowContext, options: ts.Expression): string[] {
  const given = constants.evaluate(options);
  const schedulers = given.kind === 'object' ? given.members.get('schedulers') : given;
  if (!schedulers) return [];
  return schedulers.kind === 'object' ? [...schedulers.members.keys()] : INLINE_THREADS;
}

/** Whether the bus is made in the function that holds `call`, and so ends with what it serves. */
export function isLocalBus({ checker }: FlowContext, bus: ts.Expression, call: ts.Node): boolean {
  const origin = originOf(checker, bus);
  const scope = ts.findAncestor(call, ts.isFunctionLike);
  return (
    ts.isNewExpression(origin) && !!scope && ts.findAncestor(origin, ts.isFunctionLike) === scope
  );
}
