import { parametersOf } from '../../../project/parse.js';
import { ts } from '../../../project/typescript.js';
import { constantInitializerOf } from '../../../syntax/symbols.js';
import type { FlowContext } from './context.js';
import { MOST_PATHS, MOST_PATHS_TO_CALL, TooComplex } from '../limits.js';

/** Deeper wrappers count as taking whatever their types allow. */
const MOST_WRAPPERS = 5;

interface WrapperCall {
  readonly wrapper: ts.SignatureDeclaration;
  readonly call: ts.CallExpression;
}

/** One way to a call of the bus: the calls of the wrappers around it, innermost first. */
export class CallPath {
  readonly #context: FlowContext;
  readonly #wrapperCalls: readonly WrapperCall[];
  /** The first function whose parameter `follow` could not pass, for lack of its call. */
  #nextWrapper: ts.SignatureDeclaration | undefined;

  private constructor(context: FlowContext, wrapperCalls: readonly WrapperCall[]) {
    this.#context = context;
    this.#wrapperCalls = wrapperCalls;
  }

  /**
   * Runs `read`. If it follows a function's parameter, runs it again for each call of the function.
   * Throws `TooComplex` if there are too many.
   */
  static readEach<T>(context: FlowContext, read: (path: CallPath) => T): [CallPath, T][] {
    const results: [CallPath, T][] = [];
    const paths = [new CallPath(context, [])];
    for (const path of paths) {
      if (path !== paths[0]) countPath(context);
      const value = read(path);
      const wrapper = path.#wrapperCalls.length < MOST_WRAPPERS && path.#nextWrapper;
      if (!wrapper) {
        results.push([path, value]);
        continue;
      }
      const { calls, mayHaveMore } = context.callers.of(wrapper);
      if (mayHaveMore) results.push([path, value]);
      if (paths.length + calls.length > MOST_PATHS_TO_CALL) {
        throw new TooComplex(`wrappers lead to it in more than ${MOST_PATHS_TO_CALL} ways`);
      }
      for (const call of calls) {
        paths.push(new CallPath(context, [...path.#wrapperCalls, { wrapper, call }]));
      }
    }
    return results;
  }

  get calls(): ts.CallExpression[] {
    return this.#wrapperCalls.map(({ call }) => call);
  }

  /** The call of a function on this path, if it is one of the wrappers. */
  callOf(fn: ts.SignatureDeclaration): ts.CallExpression | undefined {
    return this.#wrapperCalls.find(({ wrapper }) => wrapper === fn)?.call;
  }

  /**
   * Goes from a parameter to its argument, and from a constant to its initializer, as far as it
   * can. Gives `undefined` for an argument that was left out.
   */
  follow(expression: ts.Expression, { constants = true } = {}): ts.Expression | undefined {
    const { names, mutations } = this.#context;
    const seen = new Set<ts.Node>();
    let node = expression;
    while (!seen.has(node)) {
      seen.add(node);
      const declaration = names.declarationOf(node);
      if (!declaration) break;
      const next = ts.isParameter(declaration)
        ? this.#argumentFor(declaration, node)
        : (constants && constantInitializerOf(declaration)) || node;
      if (next === node || mutations.isReplaced(declaration)) break;
      if (names.overridesReadBy(node).length) break;
      if (!next) return undefined;
      node = next;
    }
    return node;
  }

  #argumentFor(parameter: ts.ParameterDeclaration, use: ts.Expression): ts.Expression | undefined {
    const wrapper = parameter.parent;
    const call = this.callOf(wrapper);
    if (parameter.dotDotDotToken) return use;
    if (!call) {
      this.#nextWrapper ??= wrapper;
      return use;
    }
    const at = parametersOf(wrapper).indexOf(parameter);
    if (call.arguments.slice(0, at + 1).some(ts.isSpreadElement)) return use;
    const given = call.arguments[at];
    const isUndefined = !given || (ts.isIdentifier(given) && given.text === 'undefined');
    return isUndefined ? (parameter.initializer ?? given) : given;
  }
}

function countPath({ spent }: FlowContext): void {
  spent.paths++;
  if (spent.paths > MOST_PATHS) {
    throw new TooComplex(`wrappers lead to the bus in more than ${MOST_PATHS} ways`);
  }
}
