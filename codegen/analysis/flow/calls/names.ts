import { append } from '../../../shared/append.js';
import { ts } from '../../../project/typescript.js';
import { symbolOf, unwrap } from '../../../syntax/symbols.js';
import type { Classes } from './classes.js';
import { descendantsOf, type SyntaxIndex } from '../program/syntax-index.js';

/** Finds where the project names a declaration, and where it overrides one. */
export class Names {
  readonly #checker: ts.TypeChecker;
  readonly #index: SyntaxIndex;
  readonly #classes: Classes;
  readonly #resolved = new Map<string, Map<ts.Node | undefined, ts.MemberName[]>>();
  readonly #overrides = new Map<ts.Node, ts.ClassElement[]>();
  #aliases: Map<ts.Node | undefined, string[]> | undefined;

  constructor(checker: ts.TypeChecker, index: SyntaxIndex, classes: Classes) {
    this.#checker = checker;
    this.#index = index;
    this.#classes = classes;
  }

  /** Every name that stands for the declaration, also after a renaming import. */
  of(declaration: ts.Declaration): ts.MemberName[] {
    const own = ts.getNameOfDeclaration(declaration)?.getText() ?? '';
    // Only its own function can name a parameter, and a large project has thousands called `data`.
    if (ts.isParameter(declaration) && !declaration.modifiers) {
      return descendantsOf(declaration.parent)
        .filter(ts.isIdentifier)
        .filter((name) => name.text === own && this.#resolve(name) === declaration);
    }
    const texts = new Set([own, ...this.#aliasesOf(declaration)]);
    return [...texts].flatMap((text) => this.byDeclaration(text).get(declaration) ?? []);
  }

  /** The names with this text, by what they stand for. Each is resolved once. */
  byDeclaration(text: string): ReadonlyMap<ts.Node | undefined, ts.MemberName[]> {
    let names = this.#resolved.get(text);
    if (!names) {
      names = new Map();
      for (const name of this.#index.identifiers.get(text) ?? []) {
        append(names, this.#resolve(name), name);
      }
      this.#resolved.set(text, names);
    }
    return names;
  }

  /** What a name or `a.b` stands for. */
  declarationOf(expression: ts.Expression): ts.Declaration | undefined {
    const node = unwrap(expression);
    if (ts.isIdentifier(node)) return this.#resolve(node);
    const declaration = ts.isPropertyAccessExpression(node) ? this.#resolve(node) : undefined;
    // `this.tag` is declared by a constructor's parameter, but is a field.
    return declaration && !ts.isParameter(declaration) ? declaration : undefined;
  }

  /** The members by which subclasses replace a member of a class. */
  overridesOf(member: ts.Declaration): ts.ClassElement[] {
    if (!ts.isClassElement(member) || !ts.isClassLike(member.parent)) return [];
    let overrides = this.#overrides.get(member);
    if (!overrides) {
      const owner = member.parent;
      overrides = (this.#index.identifiers.get(member.name?.getText() ?? '') ?? [])
        .map(({ parent }) => parent)
        .filter(ts.isClassElement)
        .filter(({ parent }) => ts.isClassLike(parent) && this.#extends(parent, owner));
      this.#overrides.set(member, overrides);
    }
    return overrides;
  }

  /** The overrides that `a.b` may read in place of its declaration: none if `a` names a class. */
  overridesReadBy(expression: ts.Expression): ts.ClassElement[] {
    const node = unwrap(expression);
    if (!ts.isPropertyAccessExpression(node)) return [];
    const member = this.declarationOf(node);
    const overrides = member ? this.overridesOf(member) : [];
    const object = overrides.length ? this.declarationOf(node.expression) : undefined;
    return object && ts.isClassDeclaration(object) ? [] : overrides;
  }

  #extends(subclass: ts.ClassLikeDeclaration, base: ts.ClassLikeDeclaration): boolean {
    if (subclass === base || !subclass.heritageClauses) return false;
    const id = this.#classes.ofDeclaration(base)?.id;
    return !!id && !!this.#classes.ofDeclaration(subclass)?.lineage.includes(id);
  }

  #aliasesOf(declaration: ts.Declaration): string[] {
    if (!this.#aliases) {
      this.#aliases = new Map();
      for (const alias of this.#index.aliases) {
        append(this.#aliases, this.#resolve(alias), alias.text);
      }
    }
    return this.#aliases.get(declaration) ?? [];
  }

  #resolve(name: ts.Node): ts.Declaration | undefined {
    return symbolOf(this.#checker, name)?.valueDeclaration;
  }
}
