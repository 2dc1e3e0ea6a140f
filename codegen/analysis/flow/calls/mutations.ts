import { ts } from '../../../project/typescript.js';
import { constantInitializerOf, unwrap } from '../../../syntax/symbols.js';
import { parameterFor } from './functions.js';
import type { Names } from './names.js';
import { expressionOf, isMemberAccess, outermostOf } from '../program/syntax-index.js';

/** The keys from a variable down to one of its members. `undefined` stands for any key. */
type Keys = readonly (string | undefined)[];

/** A name by which the program reaches a variable, or the object at `keys` in it. */
interface Alias {
  readonly declaration: ts.Declaration;
  readonly keys: Keys;
}

const ADDS_TO_LIST = /^(push|unshift|splice|fill)$/;

/** Library functions that write to their first argument, such as `Object.assign`. */
const WRITES_TO_ARGUMENT = /\b(assign|merge|extend|set|defineProperty|defineProperties)$/;

/** Finds the variables and members that do not keep the value that is written for them. */
export class Mutations {
  readonly #checker: ts.TypeChecker;
  readonly #names: Names;
  readonly #written = new Map<ts.Node, Keys[]>();

  constructor(checker: ts.TypeChecker, names: Names) {
    this.#checker = checker;
    this.#names = names;
  }

  /** Whether a variable or a parameter is assigned to, or is a list whose items change. */
  isReplaced(declaration: ts.Declaration): boolean {
    return this.#writesTo(declaration).some(([key]) => key === undefined);
  }

  /** Whether the expression reads something that is written to, by whichever name. */
  mayAffect(expression: ts.Expression): boolean {
    const reads = new Map<ts.Expression, Keys>([[unwrap(expression), []]]);
    const add = (next: ts.Expression | undefined, keys: Keys): void => {
      if (next && !reads.has(unwrap(next))) reads.set(unwrap(next), keys);
    };
    for (const [node, keys] of reads) {
      if (isMemberAccess(node)) add(node.expression, [keyOf(node), ...keys]);
      const declaration = this.#names.declarationOf(node);
      if (!declaration || ts.isClassLike(declaration) || ts.isSourceFile(declaration)) continue;
      if (this.#writesTo(declaration).some((written) => overlap(written, keys))) return true;
      if (ts.isBindingElement(declaration)) {
        add(declaration.parent.parent.initializer, [keyOfBinding(declaration), ...keys]);
      } else if (ts.isPropertyAssignment(declaration)) {
        add(declaration.initializer, keys);
      } else {
        add(constantInitializerOf(declaration), keys);
      }
    }
    return false;
  }

  #writesTo(declaration: ts.Declaration): Keys[] {
    if (!this.#written.has(declaration)) this.#written.set(declaration, this.#find(declaration));
    return this.#written.get(declaration)!;
  }

  #find(variable: ts.Declaration): Keys[] {
    const written: Keys[] = [];
    const aliases = new Map<ts.Declaration, Keys>([[variable, []]]);
    for (const [declaration, start] of aliases) {
      for (const name of this.#names.of(declaration)) {
        const [node, steps] = longestAccessFrom(expressionOf(name));
        const keys = [...start, ...steps];
        if (isAssignedTo(node)) {
          // Giving another name a new value leaves the object alone.
          if (declaration === variable || steps.length) written.push(keys);
        } else if (ADDS_TO_LIST.test(steps.at(-1) ?? '')) {
          written.push([...keys.slice(0, -1), undefined]);
        } else if (isGivenToWriter(node) && this.#isObject(node)) {
          written.push([...keys, undefined]);
        } else {
          for (const next of this.#aliasesOf(node, keys)) {
            if (!aliases.has(next.declaration)) aliases.set(next.declaration, next.keys);
          }
        }
      }
    }
    return written;
  }

  /** The variables or the parameter to which an object is handed. */
  #aliasesOf(node: ts.Expression, keys: Keys): Alias[] {
    const { parent } = node;
    if (ts.isVariableDeclaration(parent) && parent.initializer === node) {
      if (!this.#isObject(node)) return [];
      if (!ts.isObjectBindingPattern(parent.name)) return [{ declaration: parent, keys }];
      return parent.name.elements.map((it) => ({
        declaration: it,
        keys: [...keys, keyOfBinding(it)],
      }));
    }
    if (!ts.isCallExpression(parent) || parent.expression === node) return [];
    const parameter = this.#isObject(node) && parameterFor(this.#checker, parent, node);
    return parameter ? [{ declaration: parameter, keys }] : [];
  }

  #isObject(node: ts.Expression): boolean {
    const { flags } = this.#checker.getTypeAtLocation(unwrap(node));
    return !!(flags & (ts.TypeFlags.Object | ts.TypeFlags.Any));
  }
}

/** `a.b.c` and its keys, for the `a` in it. */
function longestAccessFrom(start: ts.Expression): [ts.Expression, Keys] {
  const keys: (string | undefined)[] = [];
  let node = start;
  while (isMemberAccess(node.parent) && node.parent.expression === node) {
    keys.push(keyOf(node.parent));
    node = outermostOf(node.parent);
  }
  return [node, keys];
}

function keyOf(node: ts.PropertyAccessExpression | ts.ElementAccessExpression): string | undefined {
  if (ts.isPropertyAccessExpression(node)) return node.name.text;
  return ts.isStringLiteralLike(node.argumentExpression) ? node.argumentExpression.text : undefined;
}

function keyOfBinding({ propertyName, name, parent }: ts.BindingElement): string | undefined {
  const key = propertyName ?? name;
  return ts.isObjectBindingPattern(parent) && ts.isIdentifier(key) ? key.text : undefined;
}

/** Whether the two lead to the same member, or one to an object that holds the other. */
function overlap(a: Keys, b: Keys): boolean {
  return a.every((key, at) => key === undefined || b[at] === undefined || key === b[at]);
}

function isAssignedTo(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isBinaryExpression(parent)) {
    const { kind } = parent.operatorToken;
    const assigns = kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
    return assigns && parent.left === node;
  }
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    const { operator } = parent;
    return operator === ts.SyntaxKind.PlusPlusToken || operator === ts.SyntaxKind.MinusMinusToken;
  }
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) {
    return parent.initializer === node;
  }
  const mayDestructure =
    ts.isArrayLiteralExpression(parent) ||
    ts.isObjectLiteralExpression(parent) ||
    ts.isShorthandPropertyAssignment(parent) ||
    (ts.isPropertyAssignment(parent) && parent.initializer === node);
  return mayDestructure && isAssignedTo(parent);
}

function isGivenToWriter(node: ts.Expression): boolean {
  const { parent } = node;
  return (
    ts.isCallExpression(parent) &&
    parent.arguments[0] === node &&
    WRITES_TO_ARGUMENT.test(parent.expression.getText())
  );
}
