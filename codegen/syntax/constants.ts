import { LIMITS, tooComplex } from '../project/limits.js';
import type { Literal } from '../shared/model.js';
import { ts } from '../project/typescript.js';
import { constantOfType, isClassSymbol, type Constant } from './constant-types.js';
import { join, operate, type Primitive } from './operators.js';
import { constantInitializerOf, symbolOf, unwrap } from './symbols.js';

export type { Constant };

/** The libraries type these as `number`, and people write them for "first" and "last". */
const EXTREMES = new Map([
  ['Infinity', Infinity],
  ['Number.POSITIVE_INFINITY', Infinity],
  ['Number.NEGATIVE_INFINITY', -Infinity],
  ['Number.MAX_SAFE_INTEGER', Number.MAX_SAFE_INTEGER],
  ['Number.MIN_SAFE_INTEGER', Number.MIN_SAFE_INTEGER],
  ['Number.MAX_VALUE', Number.MAX_VALUE],
]);

/** Evaluates tags and options: literals, constants, enum members, and what is built of them. */
export class Constants {
  readonly #checker: ts.TypeChecker;
  #declared = new Map<ts.Node, Constant>();
  #locals: ReadonlyMap<ts.Node, Constant> = new Map();
  #depth = 0;

  constructor(checker: ts.TypeChecker) {
    this.#checker = checker;
  }

  /** For one call of a function, whose parameters and variables have these values. */
  withLocals(locals: ReadonlyMap<ts.Node, Constant>): Constants {
    const inner = new Constants(this.#checker);
    inner.#declared = this.#declared;
    inner.#locals = locals;
    return inner;
  }

  /** Throws a `DiagnosticError` for a constant that is past the limits. */
  evaluate(expression: ts.Expression): Constant {
    const constant = this.#evaluate(expression);
    // Lists that each hold the one before twice are small here, but not once they are written out.
    const values = [constant];
    for (const value of values) {
      if (value.kind === 'array') for (const item of value.items) values.push(item);
      if (value.kind === 'object') for (const member of value.members.values()) values.push(member);
      checkCount(values.length - 1, expression);
    }
    return constant;
  }

  #evaluate(expression: ts.Expression): Constant {
    const node = unwrap(expression);
    if (this.#depth >= LIMITS.constantDepth) {
      const problem = `constants are made of one another more than ${LIMITS.constantDepth} deep`;
      throw tooComplex(node, `${problem}; write the value out`);
    }
    this.#depth++;
    try {
      const constant = this.#fromSyntax(node);
      if (constant && (constant.kind !== 'unknown' || constant.nameOf)) return constant;
    } finally {
      this.#depth--;
    }
    // Declaration files have no initializers, but their types often say all.
    return constantOfType(this.#checker, this.#checker.getTypeAtLocation(node), node);
  }

  #fromSyntax(node: ts.Expression): Constant | undefined {
    if (ts.isStringLiteralLike(node)) return literal(node, node.text);
    if (ts.isNumericLiteral(node)) return literal(node, Number(node.text));
    if (ts.isArrayLiteralExpression(node)) return this.#fromArray(node);
    if (ts.isObjectLiteralExpression(node)) return this.#fromObject(node);
    const extreme = EXTREMES.get(node.getText());
    if (extreme !== undefined) return literal(node, extreme);
    if (ts.isIdentifier(node)) return this.#fromSymbol(node);
    if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) {
      const key = 'name' in node ? node.name.text : this.#primitiveOf(node.argumentExpression);
      const whole = this.#fromSyntax(unwrap(node.expression));
      if (whole?.kind === 'class' && key === 'name' && hasOwnName(this.#checker, whole.symbol)) {
        return { kind: 'unknown', node, nameOf: whole.symbol };
      }
      const member = whole && memberOf(whole, key);
      return member ? { ...member, node } : this.#fromSymbol(node);
    }
    if (ts.isCallExpression(node) && node.expression.getText() === 'Object.freeze') {
      return node.arguments[0] && this.#evaluate(node.arguments[0]);
    }
    const value = this.#compute(node);
    return value === undefined ? undefined : literal(node, value);
  }

  #compute(node: ts.Expression): Primitive {
    if (ts.isTemplateExpression(node)) {
      let text: Primitive = node.head.text;
      for (const { expression, literal } of node.templateSpans) {
        text = join(join(text, this.#primitiveOf(expression), node), literal.text, node);
      }
      return text;
    }
    if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken) {
      const operand = this.#primitiveOf(node.operand);
      return typeof operand === 'number' ? -operand : undefined;
    }
    // `a + b + c` nests to the left, once for each term.
    const operations: ts.BinaryExpression[] = [];
    let first = node;
    for (; ts.isBinaryExpression(first); first = first.left) operations.push(first);
    if (!operations.length) return undefined;
    let value = this.#primitiveOf(first);
    for (const operation of operations.reverse()) {
      if (value === undefined) break;
      value = operate(value, this.#primitiveOf(operation.right), operation);
    }
    // Its type would be asked for next, which takes the checker quadratic time.
    if (value === undefined && operations.length > LIMITS.nesting) {
      const problem = `this chain of more than ${LIMITS.nesting} terms is not known at build time`;
      throw tooComplex(node, `${problem}; make each term a constant`);
    }
    return value;
  }

  #primitiveOf(node: ts.Expression): Primitive {
    const constant = this.#evaluate(node);
    const value = constant.kind === 'literal' ? constant.value : undefined;
    return typeof value === 'string' || typeof value === 'number' ? value : undefined;
  }

  #fromArray(node: ts.ArrayLiteralExpression): Constant {
    const items: Constant[] = [];
    for (const element of node.elements) {
      if (!ts.isSpreadElement(element)) {
        items.push(this.#evaluate(element));
        continue;
      }
      const spread = this.#evaluate(element.expression);
      const added: readonly Constant[] =
        spread.kind === 'array' ? spread.items : [{ kind: 'unknown', node: element }];
      checkCount(items.length + added.length, node);
      items.push(...added);
    }
    return { kind: 'array', node, items };
  }

  #fromObject(node: ts.ObjectLiteralExpression): Constant | undefined {
    const members = new Map<string, Constant>();
    for (const property of node.properties) {
      if (ts.isSpreadAssignment(property)) {
        const spread = this.#evaluate(property.expression);
        if (spread.kind === 'literal' && spread.value === undefined) continue;
        if (spread.kind !== 'object') return undefined;
        for (const [key, member] of spread.members) members.set(key, member);
        continue;
      }
      const key = this.keyOf(property.name);
      if (key === undefined) return undefined;
      if (ts.isPropertyAssignment(property)) members.set(key, this.#evaluate(property.initializer));
      else if (ts.isShorthandPropertyAssignment(property))
        members.set(key, this.#evaluate(property.name));
      else members.set(key, { kind: 'unknown', node: property });
    }
    return { kind: 'object', node, members };
  }

  /** The name of a member, unless it is a symbol or is only known at run time. */
  keyOf(name: ts.PropertyName): string | undefined {
    return ts.isComputedPropertyName(name)
      ? this.#primitiveOf(name.expression)?.toString()
      : name.text;
  }

  #fromSymbol(node: ts.Expression): Constant | undefined {
    const symbol = symbolOf(this.#checker, node);
    const declaration = symbol?.valueDeclaration;
    if (!declaration) return undefined;
    if (isClassSymbol(this.#checker, symbol)) return { kind: 'class', node, symbol };
    const known = this.#locals.get(declaration) ?? this.#declared.get(declaration);
    if (known) return { ...known, node };
    // Stands in while the declaration is evaluated, in case it refers to itself.
    const unknown: Constant = { kind: 'unknown', node };
    this.#declared.set(declaration, unknown);
    try {
      const constant = this.#fromDeclaration(declaration) ?? unknown;
      this.#declared.set(declaration, constant);
      return { ...constant, node };
    } catch (cause) {
      this.#declared.delete(declaration);
      throw cause;
    }
  }

  #fromDeclaration(declaration: ts.Declaration): Constant | undefined {
    if (ts.isBindingElement(declaration) && ts.isObjectBindingPattern(declaration.parent)) {
      const whole = !declaration.dotDotDotToken && this.#fromDeclaration(declaration.parent.parent);
      const key = this.keyOf(declaration.propertyName ?? (declaration.name as ts.Identifier));
      return whole ? memberOf(whole, key) : undefined;
    }
    const initializer = ts.isSourceFile(declaration)
      ? jsonIn(declaration)
      : constantInitializerOf(declaration);
    return initializer && this.#evaluate(initializer);
  }
}

/** Whether a class's `name` is the one in its declaration, which a static member would replace. */
function hasOwnName(checker: ts.TypeChecker, symbol: ts.Symbol): boolean {
  const members = checker.getTypeOfSymbol(symbol).getProperties();
  return (
    !!ts.getNameOfDeclaration(symbol.valueDeclaration) &&
    members.every(({ name }) => name !== 'name')
  );
}

function checkCount(count: number, node: ts.Node): void {
  if (count <= LIMITS.values) return;
  const problem = `this constant holds more than ${LIMITS.values} values`;
  throw tooComplex(node, `${problem}; list fewer, or use a pattern such as 'user.*'`);
}

function jsonIn(file: ts.SourceFile): ts.Expression | undefined {
  return file.fileName.endsWith('.json')
    ? (file as ts.JsonSourceFile).statements[0]?.expression
    : undefined;
}

function literal(node: ts.Node, value: Literal): Constant {
  return { kind: 'literal', node, value };
}

function memberOf(whole: Constant, key: Primitive): Constant | undefined {
  if (key === undefined) return undefined;
  if (whole.kind === 'object') return whole.members.get(String(key));
  const isKnown = whole.kind === 'array' && whole.items.every(({ kind }) => kind !== 'unknown');
  return isKnown && typeof key === 'number' ? whole.items[key] : undefined;
}
