import { dirname } from 'node:path';
import type { ClassReference, Export, Naming, TypeText } from '../shared/model.js';
import { packageOf } from '../project/packages.js';
import { isInside } from '../project/paths.js';
import type { Project } from '../project/project.js';
import { isLibFile, ts } from '../project/typescript.js';
import { walk } from '../project/walk.js';
import { isGlobal } from './constant-types.js';
import { resolveAlias, symbolOf } from './symbols.js';
import { repeatType } from './type-text.js';

type Paths = Map<ts.Symbol, readonly string[]>;

/** Works out how generated code can name what the user's code names. */
export class References {
  readonly #project: Project;
  readonly #program: ts.Program;
  readonly #checker: ts.TypeChecker;
  readonly #paths = { value: new Map<string, Paths>(), type: new Map<string, Paths>() };

  constructor(project: Project, program: ts.Program) {
    this.#project = project;
    this.#program = program;
    this.#checker = program.getTypeChecker();
  }

  /** `entries` are the package names and aliases through which the symbol may have been reached. */
  exportOf(
    symbol: ts.Symbol,
    entries: ReadonlyMap<string, string>,
    meaning: 'value' | 'type' = 'value',
  ): Export | undefined {
    const home = symbol.declarations?.[0]?.getSourceFile().fileName;
    if (!home) return undefined;
    const { config, files } = this.#project;
    if (files.isInstalled(home) || !isInside(config.folder, home)) {
      for (const [specifier, file] of entries) {
        const path = this.#pathsIn(file, meaning).get(symbol);
        if (path && this.#leadsTo(specifier, file)) return { file, specifier, path };
      }
    }
    // A declaration file may have no code beside it.
    const code = home.replace(/\.d\.([cm]?)ts$/, '.$1js');
    if (
      files.isInstalled(home) ||
      (meaning === 'value' && code !== home && !files.host.fileExists(code))
    )
      return undefined;
    const path = this.#pathsIn(home, meaning).get(symbol);
    return path && { file: home, specifier: undefined, path };
  }

  classOf(
    symbol: ts.Symbol,
    method: ts.Node,
    entries: ReadonlyMap<string, string>,
  ): ClassReference {
    const declaration = symbol.valueDeclaration!;
    const name = ts.getNameOfDeclaration(declaration)?.getText() ?? 'default';
    const file = declaration.getSourceFile().fileName;
    const identity = { name, file, position: declaration.pos };
    if (isGlobal(this.#checker, symbol)) {
      const universal = isLibFile(file) && /lib\.es(5|2015)\./.test(file);
      // The module may have a `File` or a `Map` of its own.
      const isHidden = !!this.#checker.resolveName(name, method, ts.SymbolFlags.Value, true);
      const expression = isHidden ? `globalThis.${name}` : name;
      return {
        ...identity,
        exported: undefined,
        naming: { kind: 'global', expression, universal },
      };
    }
    const naming = this.#namingOf(symbol, name, method);
    const exported = this.exportOf(this.#holderOf(declaration) ?? symbol, entries);
    return {
      ...identity,
      exported: exported ?? (naming && this.#ambientExportOf(symbol)),
      naming,
    };
  }

  /** The symbol through which other code reaches a class: for an expression, its constant. */
  symbolOfClass(node: ts.ClassLikeDeclaration): ts.Symbol {
    // Not by its type, which for a mixin is an intersection and has no symbol.
    const keyword = node.getChildren().find(({ kind }) => kind === ts.SyntaxKind.ClassKeyword)!;
    const own = ts.isClassExpression(node)
      ? this.#checker.getSymbolAtLocation(keyword)!
      : this.#checker.getTypeAtLocation(node).symbol;
    return this.#holderOf(node) ?? own;
  }

  /** A written type, if every name in it is global or can be imported. */
  textOf(root: ts.TypeNode, entries: ReadonlyMap<string, string>): TypeText | undefined {
    return repeatType(this.#checker, root, (symbol) => this.exportOf(symbol, entries, 'type'));
  }

  /** In the generated file, a dependency's import may lead nowhere, or to another package. */
  #leadsTo(specifier: string, file: string): boolean {
    const { files, out } = this.#project;
    const found = files.resolve(specifier, out)?.resolvedFileName;
    // One package may have a file for `import` and another for `require`.
    const homeOf = (each: string): string | undefined => packageOf(dirname(each))?.folder;
    return !!found && (found === file || homeOf(found) === homeOf(file));
  }

  #holderOf(declaration: ts.Node): ts.Symbol | undefined {
    const { parent } = declaration;
    const isHeld = ts.isClassExpression(declaration) && ts.isVariableDeclaration(parent);
    return isHeld ? this.#checker.getSymbolAtLocation(parent.name) : undefined;
  }

  /** A class in `declare module 'name'`, such as one of Node's, has no file to import. */
  #ambientExportOf(symbol: ts.Symbol): Export | undefined {
    const block = ts.findAncestor(
      symbol.valueDeclaration,
      (node): node is ts.ModuleDeclaration =>
        ts.isModuleDeclaration(node) && ts.isStringLiteral(node.name),
    );
    if (!block) return undefined;
    const checker = this.#checker;
    const module = checker.getSymbolAtLocation(block.name);
    const exported =
      module &&
      checker.getExportsOfModule(module).find((each) => resolveAlias(checker, each) === symbol);
    if (!exported) return undefined;
    const { name } = exported;
    return { file: block.getSourceFile().fileName, specifier: block.name.text, path: [name] };
  }

  /** Every export of a module by its symbol, with those inside its namespaces. */
  #pathsIn(fileName: string, meaning: 'value' | 'type'): Paths {
    let paths = this.#paths[meaning].get(fileName);
    if (paths) return paths;
    this.#paths[meaning].set(fileName, (paths = new Map() as Paths));
    const checker = this.#checker;
    const file = this.#program.getSourceFile(fileName);
    const module = file && checker.getSymbolAtLocation(file);
    if (!module) return paths;
    const assigned = module.exports?.get(ts.InternalSymbolName.ExportEquals);
    if (assigned) paths.set(resolveAlias(checker, assigned), ['default']);

    const scopes = new Map<ts.Symbol, readonly string[]>([[module, []]]);
    for (const [scope, prefix] of scopes) {
      // Sorted, so that the choice among several names does not depend on what else is loaded.
      const exports = checker.getExportsOfModule(scope).sort((a, b) => (a.name < b.name ? -1 : 1));
      for (const exported of exports) {
        if (meaning === 'value' && isTypeOnly(checker, exported)) continue;
        const symbol = resolveAlias(checker, exported);
        if (paths.has(symbol) && exported.name !== symbol.name) continue;
        const path = [...prefix, exported.name];
        if (path.length <= (paths.get(symbol) ?? path).length) paths.set(symbol, path);
        const hasMembers = symbol.flags & (ts.SymbolFlags.Module | ts.SymbolFlags.Enum);
        if (hasMembers && !scopes.has(symbol)) scopes.set(symbol, path);
      }
    }
    return paths;
  }

  #namingOf(symbol: ts.Symbol, ownName: string, method: ts.Node): Naming | undefined {
    const checker = this.#checker;
    const target = this.#holderOf(symbol.valueDeclaration!) ?? symbol;
    let written: ts.Node | undefined;
    walk(method, (node) => {
      if (written || ts.isBlock(node)) return false;
      const isName = ts.isEntityName(node) || ts.isPropertyAccessExpression(node);
      if (isName && symbolOf(checker, node) === target) written = node;
      return !isName;
    });

    const parts = written ? namesIn(written) : [ownName];
    const meaning = ts.SymbolFlags.Value | ts.SymbolFlags.Alias;
    const head = checker.resolveName(parts[0]!, method.parent, meaning, true);
    const local = head && checker.getExportSymbolOfSymbol(head);
    if (!local || (!written && resolveAlias(checker, local) !== target)) return undefined;
    const expression = parts.join('.');
    const declaration = local.declarations?.[0];
    const statement = ts.findAncestor(declaration, ts.isImportDeclaration);
    if (!statement) return { kind: 'local', expression };
    if (!isTypeOnly(checker, local)) return { kind: 'import', expression };

    // A module that passes the class on by `export type` has no value to import.
    const source = checker.getImmediateAliasedSymbol(local);
    if (!source || isTypeOnly(checker, source)) return undefined;
    const imported = ts.isImportSpecifier(declaration!)
      ? [(declaration.propertyName ?? declaration.name).text]
      : ts.isImportClause(declaration!)
        ? ['default']
        : [];
    const specifier = (statement.moduleSpecifier as ts.StringLiteral).text;
    return { kind: 'type-import', specifier, path: [...imported, ...parts.slice(1)] };
  }
}

/** The parts of `a.b.c`, without the spaces and comments between them. */
function namesIn(node: ts.Node): string[] {
  if (ts.isQualifiedName(node)) return [...namesIn(node.left), node.right.text];
  if (ts.isPropertyAccessExpression(node)) return [...namesIn(node.expression), node.name.text];
  return [node.getText()];
}

/** Whether `import type` or `export type` lies on the way from an alias to its target. */
function isTypeOnly(checker: ts.TypeChecker, alias: ts.Symbol): boolean {
  const chain = new Set([alias]);
  for (const link of chain) {
    if (!(link.flags & ts.SymbolFlags.Alias)) break;
    if (link.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration)) return true;
    chain.add(checker.getImmediateAliasedSymbol(link) ?? link);
  }
  return false;
}
