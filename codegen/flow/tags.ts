import { isPattern } from '../model.js';
import { ts } from '../project/typescript.js';
import { membersOf } from '../scan/filter.js';
import { unwrap } from '../scan/symbols.js';
import { isUnknown, keyOf, splitAtWildcards } from './matching.js';
import type { FlowTag } from './model.js';
import type { Tools } from './tools.js';
import type { CallPath } from './call-path.js';

export const ANY_TEXT: FlowTag = { kind: 'dynamic', parts: ['', ''] };
export const ANY_CLASS: FlowTag = { kind: 'dynamic-class', keys: [] };

/** Past this many spellings, a template counts as dynamic. */
const MOST_COMBINATIONS = 256;

const { SyntaxKind, TypeFlags } = ts;

/** Works out which tags an expression can be, on one path. */
export class TagReader {
  readonly #tools: Tools;
  readonly #path: CallPath;
  /** The expressions being read, in case one is defined by itself. */
  readonly #open = new Set<ts.Node>();

  constructor(tools: Tools, path: CallPath) {
    this.#tools = tools;
    this.#path = path;
  }

  /** For a tag, a class, or a list of them. */
  tagsOf(expression: ts.Expression): FlowTag[] {
    const byType = (node: ts.Expression): FlowTag[] => this.#ofType(this.#typeOf(node));
    const declared = byType(expression);
    // A single literal type is exact, and heeds narrowing.
    if (declared.length === 1 && declared[0]!.kind === 'name') return declared;
    const tags = this.#alternatives(expression, byType, (node) => this.#ofSyntax(node));
    const isTypeBetter = tags.some(isUnknown) && !declared.some(isUnknown);
    return distinct(isTypeBetter ? declared : tags);
  }

  /** For an object whose class matters. */
  classesOf(expression: ts.Expression): FlowTag[] {
    const { classes, constants } = this.#tools;
    const byType = (node: ts.Expression): FlowTag[] => {
      const type = this.#typeOf(node);
      const { checker } = this.#tools;
      const item = checker.isArrayLikeType(type) ? type.getNumberIndexType() : undefined;
      return classes.tagsOf(item ?? type);
    };
    const tags = this.#alternatives(expression, byType, (node) => {
      const made = ts.isNewExpression(node) && constants.evaluate(node.expression);
      const isExact = made && made.kind === 'class' && !this.#isVariable(node.expression);
      if (isExact)
        return [{ kind: 'class', type: classes.ofSymbol(made.symbol), orSubclass: false }];
    });
    const declared = byType(expression);
    return distinct(tags.some(isUnknown) && !declared.some(isUnknown) ? declared : tags);
  }

  /** Splits a choice or a list into its members, and reads each by its syntax or else its type. */
  #alternatives(
    expression: ts.Expression,
    byType: (node: ts.Expression) => FlowTag[],
    bySyntax: (node: ts.Expression) => FlowTag[] | undefined,
  ): FlowTag[] {
    const origin = this.#path.follow(expression);
    if (!origin) return [];
    if (this.#open.has(origin) || this.#path.isChanged(origin)) return byType(origin);
    this.#open.add(origin);
    const node = unwrap(origin);
    const tags =
      this.#choicesOf(node)?.flatMap((each) => this.#alternatives(each, byType, bySyntax)) ??
      bySyntax(node);
    this.#open.delete(origin);
    return tags?.length ? tags : byType(origin);
  }

  #choicesOf(node: ts.Expression): readonly ts.Expression[] | undefined {
    if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
    if (ts.isArrayLiteralExpression(node)) return node.elements;
    if (ts.isSpreadElement(node)) return [node.expression];
    if (ts.isBinaryExpression(node)) {
      const { kind } = node.operatorToken;
      const isChoice = kind === SyntaxKind.QuestionQuestionToken || kind === SyntaxKind.BarBarToken;
      return isChoice ? [node.left, node.right] : undefined;
    }
    const declaration = this.#path.declarationOf(node);
    const list = declaration && listOf(declaration);
    const isArray = list && this.#tools.checker.isArrayLikeType(this.#typeOf(list));
    return isArray ? [list] : undefined;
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
    const constant = this.#tools.constants.evaluate(node);
    const tags = (constant.kind === 'array' ? constant.items : [constant]).map((each) => {
      if (each.kind === 'class') return this.#ofClass(each.symbol);
      return each.kind === 'literal' && typeof each.value === 'string' && named(each.value);
    });
    return tags.every((tag) => !!tag) ? tags : undefined;
  }

  #ofType(type: ts.Type, isItem = false): FlowTag[] {
    const { checker } = this.#tools;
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
    return { kind: 'class', type: this.#tools.classes.ofSymbol(symbol), orSubclass: false };
  }

  /** A variable of type `typeof Base` may hold a subclass. */
  #isVariable(node: ts.Expression): boolean {
    const declaration = this.#path.declarationOf(node);
    return !declaration || !ts.isClassDeclaration(declaration);
  }

  /** An assertion to `any` or `never` only quiets the compiler. */
  #typeOf(node: ts.Expression): ts.Type {
    const { checker } = this.#tools;
    const type = checker.getTypeAtLocation(node);
    const isVoid = type.flags & (TypeFlags.Any | TypeFlags.Never);
    return isVoid ? checker.getTypeAtLocation(unwrap(node)) : type;
  }
}

/** In a receiver's tag, `*` and `**` are wildcards. */
export function withWildcards(tag: FlowTag): FlowTag {
  if (tag.kind === 'dynamic') return { ...tag, parts: tag.parts.flatMap(splitAtWildcards) };
  return tag.kind === 'name' && isPattern(tag.text) ? { ...tag, kind: 'pattern' } : tag;
}

export function named(text: string): FlowTag {
  return { kind: 'name', text };
}

/** The list whose items a variable takes in turn, in `for … of`, `forEach` or `map`. */
function listOf(declaration: ts.Declaration): ts.Expression | undefined {
  const outer = declaration.parent?.parent as ts.Node | undefined;
  if (!outer) return undefined;
  if (ts.isVariableDeclaration(declaration) && ts.isForOfStatement(outer)) return outer.expression;
  if (!ts.isParameter(declaration) || declaration.parent.parameters[0] !== declaration) return;
  const callee = ts.isCallExpression(outer) && outer.expression;
  const isLoop =
    callee && ts.isPropertyAccessExpression(callee) && /^(forEach|map)$/.test(callee.name.text);
  return isLoop ? callee.expression : undefined;
}

function concatenate(pieces: readonly (readonly FlowTag[])[]): FlowTag[] {
  let spellings: (readonly string[])[] = [['']];
  for (const piece of pieces) {
    const isOpen = !piece.length || spellings.length * piece.length > MOST_COMBINATIONS;
    const endings = (isOpen ? [ANY_TEXT] : piece).map((tag) =>
      tag.kind === 'name' ? [tag.text] : tag.kind === 'dynamic' ? tag.parts : ['', ''],
    );
    spellings = spellings.flatMap((start) =>
      endings.map(([first, ...rest]) => [...start.slice(0, -1), start.at(-1)! + first, ...rest]),
    );
  }
  return spellings.map((parts) =>
    parts.length > 1 ? { kind: 'dynamic', parts } : named(parts[0]!),
  );
}

function distinct(tags: readonly FlowTag[]): FlowTag[] {
  return [...new Map(tags.map((tag) => [keyOf(tag) + detailOf(tag), tag])).values()];
}

function detailOf(tag: FlowTag): string {
  if (tag.kind === 'class') return ` ${tag.orSubclass}`;
  return tag.kind === 'dynamic-class' ? tag.keys.join() : '';
}
