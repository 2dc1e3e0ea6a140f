import { ts } from '../project/typescript.js';
import { constantInitializerOf, symbolOf, unwrap } from '../scan/symbols.js';
import type { Callers } from './callers.js';

/** Deeper wrappers count as taking whatever their types allow. */
const MOST_WRAPPERS = 5;

type Step = readonly [wrapper: ts.SignatureDeclaration, call: ts.CallExpression];

/** One way to a call of the bus: the calls of the wrappers around it, innermost first. */
export class CallPath {
  readonly #checker: ts.TypeChecker;
  readonly #callers: Callers;
  readonly #steps: readonly Step[];
  /** The first function that `follow` met a parameter of, and knew no call of. */
  #wanted: ts.SignatureDeclaration | undefined;

  constructor(checker: ts.TypeChecker, callers: Callers, steps: readonly Step[] = []) {
    this.#checker = checker;
    this.#callers = callers;
    this.#steps = steps;
  }

  get calls(): ts.CallExpression[] {
    return this.#steps.map(([, call]) => call);
  }

  /** Runs `read` once for each way on which the parameters that it follows get their values. */
  branch<T>(read: (path: CallPath) => T): [CallPath, T][] {
    const own: [CallPath, T] = [this, read(this)];
    const wrapper = this.#wanted;
    if (!wrapper || this.#steps.length === MOST_WRAPPERS) return [own];
    const { calls, isOpen } = this.#callers.of(wrapper);
    const longer = calls.flatMap((call) =>
      new CallPath(this.#checker, this.#callers, [...this.#steps, [wrapper, call]]).branch(read),
    );
    return isOpen ? [own, ...longer] : longer;
  }

  /**
   * Goes from a parameter to its argument, and from a constant to its initializer, as far as it
   * can. Gives `undefined` for an argument that was left out.
   */
  follow(expression: ts.Expression, { constants = true } = {}): ts.Expression | undefined {
    const seen = new Set<ts.Node>();
    let node = expression;
    while (!seen.has(node)) {
      seen.add(node);
      const declaration = this.declarationOf(node);
      if (!declaration) break;
      const next = ts.isParameter(declaration)
        ? this.#argumentFor(declaration, node)
        : (constants && constantInitializerOf(declaration)) || node;
      if (next !== node && this.#callers.isChanged(declaration)) break;
      if (!next) return undefined;
      node = next;
    }
    return node;
  }

  declarationOf(expression: ts.Expression): ts.Declaration | undefined {
    const node = unwrap(expression);
    const isName = ts.isIdentifier(node) || ts.isPropertyAccessExpression(node);
    const declaration = isName ? symbolOf(this.#checker, node)?.valueDeclaration : undefined;
    // `this.tag` is declared by a constructor's parameter, but is a field.
    return declaration && ts.isParameter(declaration) && !ts.isIdentifier(node)
      ? undefined
      : declaration;
  }

  isChanged(expression: ts.Expression): boolean {
    const declaration = this.declarationOf(expression);
    return !!declaration && this.#callers.isChanged(declaration);
  }

  #argumentFor(parameter: ts.ParameterDeclaration, use: ts.Expression): ts.Expression | undefined {
    const wrapper = parameter.parent;
    const call = this.#steps.find(([each]) => each === wrapper)?.[1];
    if (parameter.dotDotDotToken) return use;
    if (!call) {
      this.#wanted ??= wrapper;
      return use;
    }
    const at = wrapper.parameters.filter((it) => it.name.getText() !== 'this').indexOf(parameter);
    if (call.arguments.slice(0, at + 1).some(ts.isSpreadElement)) return use;
    return call.arguments[at] ?? parameter.initializer;
  }
}
