import { DiagnosticError, error } from '../../shared/diagnostic.js';
import { LIMITS, tooComplex } from '../../project/limits.js';
import { locationOf } from '../../project/location.js';
import { ts } from '../../project/typescript.js';
import { walk } from '../../project/walk.js';
import type { Constant, Constants } from '../../syntax/constants.js';
import { calleesIn, kindNamedBy, recognize, type OurDecorator } from '../../syntax/decorators.js';
import {
  constantInitializerOf,
  isOurSymbol,
  originOf,
  symbolOf,
  unwrap,
} from '../../syntax/symbols.js';

/** The state of following one decorator. */
interface Search {
  readonly node: ts.Decorator;
  readonly found: OurDecorator[];
  isCombined: boolean;
  calls: number;
}

/** Follows a decorator through users' functions, and Nest's `applyDecorators`, to ours. */
export class Wrappers {
  readonly #checker: ts.TypeChecker;
  readonly #constants: Constants;
  readonly #leadsToOurs = new Map<ts.Node, boolean>();

  constructor(checker: ts.TypeChecker, constants: Constants) {
    this.#checker = checker;
    this.#constants = constants;
  }

  /** Those of ours that `node` stands for. Throws a `DiagnosticError` if that cannot be told. */
  decoratorsBehind(node: ts.Decorator): OurDecorator[] {
    const direct = recognize(this.#checker, node);
    if (direct) return [direct];
    if (!calleesIn(node).some((part) => this.#usesOurs(part))) return [];
    const search: Search = { node, found: [], isCombined: false, calls: 0 };
    this.#follow(node.expression, this.#constants, search);
    return search.found.map((each) => ({ ...each, isCombined: search.isCombined }));
  }

  #follow(expression: ts.Expression, constants: Constants, search: Search): void {
    const { node } = search;
    if (++search.calls > LIMITS.wrapperCalls) {
      const problem = `this decorator stands for more than ${LIMITS.wrapperCalls} calls`;
      throw tooComplex(node, `${problem}; give one @Receive a list of tags`);
    }
    if (!this.#usesOurs(expression)) {
      search.isCombined = true;
      return;
    }
    const call = originOf(this.#checker, expression);
    if (!ts.isCallExpression(call)) throw unreadable(node);
    const handlerKind = kindNamedBy(this.#checker, call.expression);
    if (handlerKind) {
      search.found.push({ node, handlerKind, call, constants });
    } else if (this.#isApplyDecorators(call.expression)) {
      for (const argument of call.arguments) this.#follow(argument, constants, search);
    } else {
      const body = this.#enter(call, constants);
      if (!body) throw unreadable(node);
      this.#follow(body.result, body.constants, search);
    }
  }

  /** What a call returns, if its function has only constants before one `return`. */
  #enter(
    call: ts.CallExpression,
    outer: Constants,
  ): { result: ts.Expression; constants: Constants } | undefined {
    const wrapper = this.#functionOf(call.expression);
    if (!wrapper?.body || call.arguments.some((each) => this.#usesOurs(each))) return undefined;
    const locals = new Map<ts.Node, Constant>();
    const constants = outer.withLocals(locals);
    const given = argumentsOf(call, outer);
    if (!given) return undefined;
    for (const [at, parameter] of wrapper.parameters.entries()) {
      const { name, initializer, dotDotDotToken } = parameter;
      if (!ts.isIdentifier(name) || (initializer && this.#usesOurs(initializer))) return undefined;
      const value: Constant = dotDotDotToken
        ? { kind: 'array', node: call, items: given.slice(at) }
        : (given[at] ?? { kind: 'literal', node: call, value: undefined });
      const takesDefault = initializer && value.kind === 'literal' && value.value === undefined;
      locals.set(parameter, takesDefault ? constants.evaluate(initializer) : value);
    }
    if (!ts.isBlock(wrapper.body)) return { result: wrapper.body, constants };

    for (const statement of wrapper.body.statements) {
      if (ts.isReturnStatement(statement) && statement.expression) {
        return { result: statement.expression, constants };
      }
      if (!ts.isVariableStatement(statement)) return undefined;
      for (const variable of statement.declarationList.declarations) {
        const initializer = ts.isIdentifier(variable.name) && constantInitializerOf(variable);
        const value = initializer && constants.evaluate(initializer);
        // It may have an effect, which the plugin would remove with the decorator.
        if (!value || value.kind === 'unknown') return undefined;
        locals.set(variable, value);
      }
    }
    return undefined;
  }

  #functionOf(callee: ts.Expression): ts.FunctionLikeDeclaration | undefined {
    const origin = originOf(this.#checker, callee);
    if (ts.isArrowFunction(origin) || ts.isFunctionExpression(origin)) return origin;
    return symbolOf(this.#checker, origin)?.declarations?.find(isNamedFunction);
  }

  #isApplyDecorators(callee: ts.Expression): boolean {
    const symbol = symbolOf(this.#checker, originOf(this.#checker, callee));
    const file = symbol?.valueDeclaration?.getSourceFile().fileName;
    return symbol?.name === 'applyDecorators' && !!file?.includes('/@nestjs/common/');
  }

  /** Whether running some code can reach `Receive` or `Respond`, by any functions and variables. */
  #usesOurs(root: ts.Node): boolean {
    const reached = new Set([root]);
    let isFound = false;
    for (const code of reached) {
      const known = this.#leadsToOurs.get(code);
      if (known === false) continue;
      isFound = known ?? this.#namesOurs(code, reached);
      if (isFound) break;
    }
    for (const code of isFound ? [root] : reached) this.#leadsToOurs.set(code, isFound);
    return isFound;
  }

  /** Adds the functions and the values of variables that `code` names to `reached`. */
  #namesOurs(code: ts.Node, reached: Set<ts.Node>): boolean {
    const checker = this.#checker;
    let isFound = false;
    walk(code, (node) => {
      // A class's handlers are its own.
      if (isFound || ts.isTypeNode(node) || ts.isClassLike(node)) return false;
      if (!ts.isIdentifier(node) && !ts.isPropertyAccessExpression(node)) return true;
      isFound = !!kindNamedBy(checker, node);
      const symbol = symbolOf(checker, node);
      for (const declaration of isOurSymbol(symbol) ? [] : (symbol?.declarations ?? [])) {
        const value = valueOf(declaration);
        if (value) reached.add(value);
      }
      // `Receive.Thread.IO` is no use of `Receive`.
      return ts.isPropertyAccessExpression(node) && !isDottedName(node);
    });
    return isFound;
  }
}

/** Missing if a spread hides which parameter gets what. */
function argumentsOf(call: ts.CallExpression, constants: Constants): Constant[] | undefined {
  const values: Constant[] = [];
  for (const argument of call.arguments) {
    if (!ts.isSpreadElement(argument)) {
      values.push(constants.evaluate(argument));
      continue;
    }
    const spread = constants.evaluate(argument.expression);
    if (spread.kind !== 'array') return undefined;
    values.push(...spread.items);
  }
  return values;
}

function isNamedFunction(node: ts.Node): node is ts.FunctionDeclaration | ts.MethodDeclaration {
  return (ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node)) && !!node.body;
}

function isDottedName(node: ts.Node): boolean {
  return ts.isPropertyAccessExpression(node)
    ? isDottedName(node.expression)
    : ts.isIdentifier(node);
}

function valueOf(declaration: ts.Declaration): ts.Node | undefined {
  if (isNamedFunction(declaration)) return declaration;
  if (ts.isExportAssignment(declaration)) return unwrap(declaration.expression);
  if (ts.isShorthandPropertyAssignment(declaration)) return declaration.name;
  return ts.hasOnlyExpressionInitializer(declaration) ? declaration.initializer : undefined;
}

function unreadable(node: ts.Decorator): DiagnosticError {
  const message =
    'this decorator uses Receive or Respond in a way that cannot be followed at build time; ' +
    'make it a function that only returns Receive(…) or applyDecorators(Receive(…), …), or put @Receive on the method';
  return new DiagnosticError(error('unreadable-wrapper', locationOf(node), message));
}
