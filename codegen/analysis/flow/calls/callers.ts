import { ts } from '../../../project/typescript.js';
import { symbolOf } from '../../../syntax/symbols.js';
import { namedDeclarationOf } from './functions.js';
import type { Names } from './names.js';
import { callMadeTo, expressionOf } from '../program/syntax-index.js';

export interface Calls {
  readonly calls: readonly ts.CallExpression[];
  /** Set if the function is passed around, or has no caller in the project. */
  readonly mayHaveMore: boolean;
}

/** Finds where the project calls a function. */
export class Callers {
  readonly #checker: ts.TypeChecker;
  readonly #names: Names;
  readonly #calls = new Map<ts.Node, Calls>();
  readonly #structuralTypes = new Map<string, ts.Type[]>();

  constructor(checker: ts.TypeChecker, names: Names) {
    this.#checker = checker;
    this.#names = names;
  }

  of(fn: ts.SignatureDeclaration): Calls {
    if (!this.#calls.has(fn)) this.#calls.set(fn, this.#find(fn));
    return this.#calls.get(fn)!;
  }

  #find(fn: ts.SignatureDeclaration): Calls {
    const named = namedDeclarationOf(fn);
    if (!named) return { calls: [], mayHaveMore: true };
    const own = ts.getNameOfDeclaration(named);
    const calls: ts.CallExpression[] = [];
    let mayHaveMore = ts.canHaveDecorators(named) && !!ts.getDecorators(named)?.length;
    // With overloads, the first signature stands for the function.
    const declaration = (own && symbolOf(this.#checker, own)?.valueDeclaration) ?? named;
    for (const name of this.#names.of(declaration)) {
      const call = callMadeTo(expressionOf(name));
      if (call) calls.push(call);
      else mayHaveMore ||= !isOnlyNamed(name);
    }
    const isMember = ts.isClassElement(named) || ts.isObjectLiteralElement(named);
    mayHaveMore ||= !calls.length || (isMember && this.#mayBeReached(named, own!.getText()));
    return { calls, mayHaveMore };
  }

  /** Whether a member may be called by way of a base class, an interface or destructuring. */
  #mayBeReached({ parent }: ts.Declaration, name: string): boolean {
    const checker = this.#checker;
    const byDeclaration = this.#names.byDeclaration(name);
    const clauses = ts.isClassLike(parent) ? (parent.heritageClauses ?? []) : [];
    const isCalledOnBase = clauses
      .flatMap(({ types }) => [...types])
      .flatMap((base) => checker.getTypeAtLocation(base).getProperty(name)?.valueDeclaration ?? [])
      .some((inherited) => byDeclaration.get(inherited)?.some((it) => !!objectOf(it)) ?? true);
    const whole = checker.getTypeAtLocation(parent);
    const fits = ({ flags, name }: ts.Symbol): boolean =>
      !!(flags & ts.SymbolFlags.Optional || whole.getProperty(name));
    return (
      isCalledOnBase ||
      this.#structuralTypesWith(name).some((type) => type.getProperties().every(fits))
    );
  }

  /** The types from which the project reads this member, if any object that fits can be one. */
  #structuralTypesWith(text: string): ts.Type[] {
    const known = this.#structuralTypes.get(text);
    if (known) return known;
    const types = new Set<ts.Type>();
    for (const [declaration, names] of this.#names.byDeclaration(text)) {
      const isOwned =
        declaration && (ts.isClassElement(declaration) || ts.isObjectLiteralElement(declaration));
      for (const name of names) {
        const object = objectOf(name);
        if (!object || (isOwned && !ts.isBindingElement(name.parent))) continue;
        const type = this.#checker.getTypeAtLocation(object).getNonNullableType();
        types.add(this.#checker.getApparentType(type));
      }
    }
    this.#structuralTypes.set(text, [...types]);
    return [...types];
  }
}

/** `a` for the `b` in `a.b`; the pattern for the `b` in `{ b } = a`. */
function objectOf(name: ts.MemberName): ts.Node | undefined {
  const { parent } = name;
  if (ts.isPropertyAccessExpression(parent) && parent.name === name) return parent.expression;
  const isKey = ts.isBindingElement(parent) && (parent.propertyName ?? parent.name) === name;
  return isKey && ts.isObjectBindingPattern(parent.parent) ? parent.parent : undefined;
}

/** Whether the name is declared, imported or exported here, and its value goes nowhere. */
function isOnlyNamed(name: ts.MemberName): boolean {
  const { parent } = name;
  if (ts.isShorthandPropertyAssignment(parent) || ts.isPropertyAccessExpression(parent))
    return false;
  return (
    (parent as ts.NamedDeclaration).name === name ||
    ts.isImportOrExportSpecifier(parent) ||
    ts.isExportAssignment(parent) ||
    ts.isTypeQueryNode(parent)
  );
}
