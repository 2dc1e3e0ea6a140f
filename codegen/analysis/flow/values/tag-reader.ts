import { ts } from '../../../project/typescript.js';
import { membersOf } from '../../../syntax/filter.js';
import { constantInitializerOf, unwrap } from '../../../syntax/symbols.js';
import type { CallPath } from '../calls/call-path.js';
import type { FlowContext } from '../calls/context.js';
import { listOf } from '../calls/functions.js';
import { MOST_NESTING, TooComplex } from '../limits.js';
import { isUnknown } from '../matching.js';
import type { FlowTag } from '../model.js';
import { ANY_CLASS, ANY_TEXT, concatenate, distinct, exactClass, named } from '../tags.js';

const { SyntaxKind, TypeFlags } = ts;

/** Vue and Svelte functions that give their argument back, or a proxy of it. */
const KEEPS_CLASS = /^(reactive|shallowReactive|markRaw|toRaw|\$state(\.raw)?)$/;

/** How to read an expression that is no conditional or list: as a tag, or as an instance. */
interface LeafReader {
  readonly bySyntax: (node: ts.Expression) => FlowTag[] | undefined;
  readonly byType: (node: ts.Expression) => FlowTag[];
  /** What has been read, so that a constant that is used twice is read once. */
  readonly known: Map<ts.Node, FlowTag[]>;
}

/** Works out which tags an expression can be, on one way to a call. May throw `TooComplex`. */
export class TagReader {
  /** Whether it read a member that subclasses override, so that some tags may never be used. */
  metOverride = false;
  readonly #context: FlowContext;
  readonly #path: CallPath;
  /** The expressions being read, in case one is defined by itself. */
  readonly #open = new Set<ts.Node>();
  readonly #asTag: LeafReader = {
    bySyntax: (node) =>
      this.#context.mutations.mayAffect(node) ? undefined : this.#ofSyntax(node),
    byType: (node) => this.#ofType(this.#typeOf(node)),
    known: new Map(),
  };
  readonly #asInstance: LeafReader = {
    bySyntax: (node) => this.#classMadeBy(node),
    byType: (node) => this.#classesOfType(this.#typeOf(node)),
    known: new Map(),
  };

  constructor(context: FlowContext, path: CallPath) {
    this.#context = context;
    this.#path = path;
  }

  /** For a tag, a class, or a list of them. */
  tagsOf(expression: ts.Expression): FlowTag[] {
    // This comes first, because the compiler takes quadratic time for a long chain of `+`.
    checkNesting(countTerms(expression));
    const declared = this.#asTag.byType(expression);
    // A single literal type is exact, and heeds narrowing.
    if (declared.length === 1 && declared[0]!.kind === 'name') return declared;
    return morePreciseOf(this.#read(expression, this.#asTag), declared);
  }

  /** For an object whose class matters. */
  classesOf(expression: ts.Expression): FlowTag[] {
    return morePreciseOf(
      this.#read(expression, this.#asInstance),
      this.#asInstance.byType(expression),
    );
  }

  /** Splits a choice or a list into its members, and reads each by its syntax or else its type. */
  #read(expression: ts.Expression, reader: LeafReader): FlowTag[] {
    const origin = this.#path.follow(expression);
    if (!origin) return [];
    const known = reader.known.get(origin);
    if (known) return known;
    const { names, mutations } = this.#context;
    const declaration = names.declarationOf(origin);
    if (this.#open.has(origin) || (declaration && mutations.isReplaced(declaration))) {
      return reader.byType(origin);
    }
    checkNesting(this.#open.size + 1);
    this.#open.add(origin);
    const node = unwrap(origin);
    const found =
      this.#choicesOf(node, declaration)?.flatMap((each) => this.#read(each, reader)) ??
      reader.bySyntax(node);
    this.#open.delete(origin);
    const tags = distinct(found?.length ? found : reader.byType(origin));
    reader.known.set(origin, tags);
    return tags;
  }

  #choicesOf(
    node: ts.Expression,
    declaration: ts.Declaration | undefined,
  ): readonly ts.Expression[] | undefined {
    const choices = choicesIn(node);
    if (choices || !declaration) return choices;
    const overrides = this.#context.names.overridesReadBy(node);
    if (overrides.length) {
      this.metOverride = true;
      const values = [declaration, ...overrides].map(constantInitializerOf);
      return values.every((value) => !!value) ? values : [];
    }
    const list = listOf(declaration);
    const isArray = list && this.#context.checker.isArrayLikeType(this.#typeOf(list));
    return isArray ? [list] : undefined;
  }

  #classMadeBy(node: ts.Expression): FlowTag[] | undefined {
    if (ts.isCallExpression(node) && KEEPS_CLASS.test(node.expression.getText())) {
      return node.arguments[0] && this.#read(node.arguments[0], this.#asInstance);
    }
    // A variable of type `typeof Base` may hold a subclass, so only a class's own name is exact.
    const made = ts.isNewExpression(node) && this.#context.names.declarationOf(node.expression);
    const type = made && ts.isClassDeclaration(made) && this.#context.classes.ofDeclaration(made);
    return type ? [exactClass(type)] : undefined;
  }

  #classesOfType(type: ts.Type): FlowTag[] {
    const { checker, classes } = this.#context;
    const item = checker.isArrayLikeType(type) ? type.getNumberIndexType() : undefined;
    // An async factory's result is waited for.
    return classes.tagsOf(item ?? checker.getAwaitedType(type) ?? type);
  }

  #ofSyntax(node: ts.Expression): FlowTag[] | undefined {
    if (ts.isTemplateExpression(node)) {
      const spans = node.templateSpans.flatMap(({ expression, literal }) => [
        this.tagsOf(expression),
        [named(literal.text)],
      ]);
      return concatenate([[named(node.head.text)], ...spans]);
    }
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === SyntaxKind.PlusToken) {
      const isText = this.#typeOf(node).flags & TypeFlags.StringLike;
      return isText ? concatenate([this.tagsOf(node.left), this.tagsOf(node.right)]) : undefined;
    }
    const constant = this.#context.constants.evaluate(node);
    const tags = (constant.kind === 'array' ? constant.items : [constant]).map((each) => {
      if (each.kind === 'class') return this.#ofClass(each.symbol);
      if (each.kind === 'unknown')
        return each.nameOf && named(this.#context.classes.ofSymbol(each.nameOf).name);
      return each.kind === 'literal' && typeof each.value === 'string' && named(each.value);
    });
    return tags.every((tag) => !!tag) ? tags : undefined;
  }

  #ofType(type: ts.Type, isItem = false): FlowTag[] {
    const { checker } = this.#context;
    return membersOf(checker, type).flatMap((member): FlowTag[] => {
      if (member.isStringLiteral() || member.isNumberLiteral()) return [named(`${member.value}`)];
      if (member.flags & (TypeFlags.Undefined | TypeFlags.Null)) return [];
      if (member.flags & TypeFlags.TemplateLiteral) {
        return [{ kind: 'dynamic', parts: (member as ts.TemplateLiteralType).texts }];
      }
      if (checker.isTypeAssignableTo(member, checker.getStringType())) {
        return member.flags & (TypeFlags.Any | TypeFlags.Never)
          ? [ANY_TEXT, ANY_CLASS]
          : [ANY_TEXT];
      }
      const item = !isItem && checker.isArrayLikeType(member) && member.getNumberIndexType();
      if (item) return this.#ofType(item, true);
      const symbol = member.getSymbol();
      if (symbol && symbol.flags & ts.SymbolFlags.Class) return [this.#ofClass(symbol)];
      return member.flags & TypeFlags.Object ? [ANY_CLASS] : [ANY_TEXT, ANY_CLASS];
    });
  }

  #ofClass(symbol: ts.Symbol): FlowTag {
    return exactClass(this.#context.classes.ofSymbol(symbol));
  }

  /** An assertion to `any` or `never` only quiets the compiler. */
  #typeOf(node: ts.Expression): ts.Type {
    const { checker } = this.#context;
    const type = checker.getTypeAtLocation(node);
    const saysNothing = type.flags & (TypeFlags.Any | TypeFlags.Never);
    return saysNothing ? checker.getTypeAtLocation(unwrap(node)) : type;
  }
}

/** The expressions of which a conditional, a `??`, a `||` or a list takes its values. */
export function choicesIn(node: ts.Expression): readonly ts.Expression[] | undefined {
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (ts.isArrayLiteralExpression(node)) return node.elements;
  if (ts.isSpreadElement(node)) return [node.expression];
  if (!ts.isBinaryExpression(node)) return undefined;
  const { kind } = node.operatorToken;
  const isChoice = kind === SyntaxKind.QuestionQuestionToken || kind === SyntaxKind.BarBarToken;
  return isChoice ? [node.left, node.right] : undefined;
}

function checkNesting(depth: number): void {
  if (depth > MOST_NESTING)
    throw new TooComplex(`its tag is nested more than ${MOST_NESTING} deep`);
}

function countTerms(sum: ts.Expression): number {
  let terms = 1;
  for (let node = sum; ts.isBinaryExpression(node); node = node.left) terms++;
  return terms;
}

/** What is written says more than a type, unless some of it could be anything. */
function morePreciseOf(written: FlowTag[], declared: FlowTag[]): FlowTag[] {
  return written.some(isUnknown) && !declared.some(isUnknown) ? distinct(declared) : written;
}
