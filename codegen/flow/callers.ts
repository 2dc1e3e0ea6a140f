import { ts } from '../project/typescript.js';
import { symbolOf } from '../scan/symbols.js';
import { append } from '../append.js';
import { expressionOf, outermostOf, type SyntaxIndex } from './syntax-index.js';

export interface Calls {
  readonly calls: readonly ts.CallExpression[];
  /** Whether there may be more, as when the function is passed around. */
  readonly isOpen: boolean;
}

/** Where a name is written, and what it stands for there. */
interface Occurrences {
  readonly byDeclaration: Map<ts.Node | undefined, ts.MemberName[]>;
  /** The types from which a member of this name is taken, unless that is a class's member. */
  readonly looseTypes: Set<ts.Type>;
}

/** Finds where the project uses a function or a variable. */
export class Callers {
  readonly #checker: ts.TypeChecker;
  readonly #index: SyntaxIndex;
  readonly #calls = new Map<ts.Node, Calls>();
  readonly #occurrences = new Map<string, Occurrences>();
  #aliases: Map<ts.Node | undefined, string[]> | undefined;

  constructor(checker: ts.TypeChecker, index: SyntaxIndex) {
    this.#checker = checker;
    this.#index = index;
  }

  of(fn: ts.SignatureDeclaration): Calls {
    if (!this.#calls.has(fn)) this.#calls.set(fn, this.#find(fn));
    return this.#calls.get(fn)!;
  }

  /** Whether a variable or a parameter is assigned to, or is a list that grows. */
  isChanged(declaration: ts.Declaration): boolean {
    return this.#namesOf(declaration).some((name) => isChange(expressionOf(name)));
  }

  #find(fn: ts.SignatureDeclaration): Calls {
    const holder = holderOf(fn);
    if (!holder) return { calls: [], isOpen: true };
    const own = ts.getNameOfDeclaration(holder);
    const calls: ts.CallExpression[] = [];
    let isOpen = ts.canHaveDecorators(holder) && !!ts.getDecorators(holder)?.length;
    // With overloads, the first signature stands for the function.
    for (const name of this.#namesOf((own && this.#declarationOf(own)) ?? holder)) {
      const use = expressionOf(name);
      if (ts.isCallExpression(use.parent) && use.parent.expression === use) calls.push(use.parent);
      else isOpen ||= !isOnlyNamed(name);
    }
    const isMember = ts.isClassElement(holder) || ts.isObjectLiteralElement(holder);
    isOpen ||= !calls.length || (isMember && this.#mayBeReached(holder, own!.getText()));
    return { calls, isOpen };
  }

  /** Whether a member may be called by way of a base class, an interface or destructuring. */
  #mayBeReached({ parent }: ts.Declaration, name: string): boolean {
    const checker = this.#checker;
    const { byDeclaration, looseTypes } = this.#occurrencesOf(name);
    const clauses = ts.isClassLike(parent) ? (parent.heritageClauses ?? []) : [];
    const isCalledOnBase = clauses
      .flatMap(({ types }) => [...types])
      .flatMap((base) => checker.getTypeAtLocation(base).getProperty(name)?.valueDeclaration ?? [])
      .some((inherited) => byDeclaration.get(inherited)?.some((it) => !!objectOf(it)) ?? true);
    const whole = checker.getTypeAtLocation(parent);
    const fits = ({ flags, name }: ts.Symbol): boolean =>
      !!(flags & ts.SymbolFlags.Optional || whole.getProperty(name));
    return isCalledOnBase || [...looseTypes].some((type) => type.getProperties().every(fits));
  }

  #namesOf(declaration: ts.Declaration): ts.MemberName[] {
    if (!this.#aliases) {
      this.#aliases = new Map();
      for (const alias of this.#index.aliases)
        append(this.#aliases, this.#declarationOf(alias), alias.text);
    }
    const own = ts.getNameOfDeclaration(declaration)?.getText() ?? '';
    const texts = new Set([own, ...(this.#aliases.get(declaration) ?? [])]);
    return [...texts].flatMap(
      (text) => this.#occurrencesOf(text).byDeclaration.get(declaration) ?? [],
    );
  }

  /** Resolves each name once: a large project has thousands of methods called `save`. */
  #occurrencesOf(text: string): Occurrences {
    let found = this.#occurrences.get(text);
    if (found) return found;
    this.#occurrences.set(text, (found = { byDeclaration: new Map(), looseTypes: new Set() }));
    for (const name of this.#index.identifiers.get(text) ?? []) {
      const declaration = this.#declarationOf(name);
      append(found.byDeclaration, declaration, name);
      const object = objectOf(name);
      const isOwned =
        declaration && (ts.isClassElement(declaration) || ts.isObjectLiteralElement(declaration));
      if (!object || (isOwned && !ts.isBindingElement(name.parent))) continue;
      const type = this.#checker.getTypeAtLocation(object).getNonNullableType();
      found.looseTypes.add(this.#checker.getApparentType(type));
    }
    return found;
  }

  #declarationOf(name: ts.Node): ts.Declaration | undefined {
    return symbolOf(this.#checker, name)?.valueDeclaration;
  }
}

/** The declaration by whose name a function is called. */
export function holderOf(fn: ts.SignatureDeclaration): ts.Declaration | undefined {
  if (ts.isFunctionDeclaration(fn) || ts.isMethodDeclaration(fn)) return fn;
  if (!ts.isArrowFunction(fn) && !ts.isFunctionExpression(fn)) return undefined;
  let { parent } = outermostOf(fn);
  if (ts.isCallExpression(parent) && /\buseCallback$/.test(parent.expression.getText())) {
    parent = parent.parent;
  }
  return ts.isVariableDeclaration(parent) ||
    ts.isPropertyDeclaration(parent) ||
    ts.isPropertyAssignment(parent)
    ? parent
    : undefined;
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

function isChange(use: ts.Expression): boolean {
  const { parent } = use;
  if (ts.isPropertyAccessExpression(parent))
    return /^(push|unshift|splice)$/.test(parent.name.text);
  if (!ts.isBinaryExpression(parent) || parent.left !== use) return false;
  const { kind } = parent.operatorToken;
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}
