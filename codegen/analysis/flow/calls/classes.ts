import type { ClassReference } from '../../../shared/model.js';
import { ts } from '../../../project/typescript.js';
import { classSymbolOf, membersOf } from '../../../syntax/filter.js';
import { classIdOf, type ClassInfo, type ClassTag } from '../model.js';
import { nodeAt } from '../program/syntax-index.js';

const NO_OBJECT = ts.TypeFlags.Undefined | ts.TypeFlags.Null | ts.TypeFlags.Void;

/** Describes classes as plain data, each once. */
export class Classes {
  readonly byId = new Map<string, ClassInfo>();
  readonly #program: ts.Program;
  readonly #checker: ts.TypeChecker;

  constructor(program: ts.Program) {
    this.#program = program;
    this.#checker = program.getTypeChecker();
  }

  ofSymbol(symbol: ts.Symbol): ClassInfo {
    const declaration = symbol.valueDeclaration!;
    const file = declaration.getSourceFile().fileName;
    const id = classIdOf({ file, position: declaration.pos });
    const known = this.byId.get(id);
    if (known) return known;

    const type = this.#checker.getDeclaredTypeOfSymbol(symbol);
    const name = ts.getNameOfDeclaration(declaration)?.getText() ?? '(anonymous class)';
    const hasMember = (key: string): boolean =>
      type.getProperties().some(({ name }) => name === key);
    const info = { id, name, file, hasMember, lineage: [id], implemented: [] as string[] };
    // Stored before the bases are read, in case a class extends itself.
    this.byId.set(id, info);
    for (const base of (type.getBaseTypes() ?? []).flatMap((each) => this.ofType(each))) {
      info.lineage.push(...base.lineage);
      info.implemented.push(...base.implemented);
    }
    const clauses = ts.isClassLike(declaration) ? (declaration.heritageClauses ?? []) : [];
    for (const { token, types } of clauses) {
      if (token !== ts.SyntaxKind.ImplementsKeyword) continue;
      const named = types.flatMap((each) => this.ofType(this.#checker.getTypeAtLocation(each)));
      info.implemented.push(...named.flatMap((each) => each.lineage));
    }
    return info;
  }

  ofDeclaration(node: ts.ClassLikeDeclaration): ClassInfo | undefined {
    const symbol = this.#checker.getTypeAtLocation(node).getSymbol();
    return symbol?.valueDeclaration && this.ofSymbol(symbol);
  }

  ofReference({ file, position }: ClassReference): ClassInfo | undefined {
    const source = this.#program.getSourceFile(file);
    const node = ts.findAncestor(
      source && nodeAt(source, position),
      (each) => ts.isClassLike(each) || ts.isVariableDeclaration(each),
    );
    if (!node) return undefined;
    if (ts.isClassLike(node)) return this.ofDeclaration(node);
    const symbol = this.#checker.getSymbolAtLocation(node.name);
    return symbol && this.ofSymbol(symbol);
  }

  /** The classes of which a value of this type is an instance; several if it is a mixin's. */
  ofType(type: ts.Type): ClassInfo[] {
    return (type.isIntersection() ? type.types : [type]).flatMap((part) => {
      const symbol = classSymbolOf(this.#checker, part);
      return symbol?.valueDeclaration ? [this.ofSymbol(symbol)] : [];
    });
  }

  /** What a type says of the class of its values. */
  tagsOf(type: ts.Type): ClassTag[] {
    return membersOf(this.#checker, type).flatMap((member): ClassTag[] => {
      if (member.flags & NO_OBJECT) return [];
      const classes = this.ofType(member).filter(({ name }) => name !== 'Object');
      if (classes.length) return classes.map((type) => ({ kind: 'class', type, orSubclass: true }));
      const required = member.getProperties().filter((it) => !(it.flags & ts.SymbolFlags.Optional));
      const keys = required.map(({ name }) => name).filter((name) => !(name in {}));
      return [{ kind: 'dynamic-class', keys }];
    });
  }
}
