import { ts } from '../../project/typescript.js';
import { walk } from '../../project/walk.js';
import { namesIn } from '../scan/outline.js';

// What a module does as it loads, by syntax alone.

/** Kept while a file is unchanged, since watch mode asks after each edit. */
const specifiersByFile = new WeakMap<ts.SourceFile, string[]>();

/** The specifiers of the modules that run before this one, in order. */
export function importsThatRun(file: ts.SourceFile, options: ts.CompilerOptions): string[] {
  if (!specifiersByFile.has(file)) specifiersByFile.set(file, findImportsThatRun(file, options));
  return specifiersByFile.get(file)!;
}

function findImportsThatRun(file: ts.SourceFile, options: ts.CompilerOptions): string[] {
  const used = new Set<string>();
  walk(file, (node) => {
    if (ts.isIdentifier(node) && isRead(node)) used.add(node.text);
    return !ts.isImportDeclaration(node) && !isErased(node);
  });
  const isKept = ({ importClause }: ts.ImportDeclaration): boolean => {
    if (!importClause || options.verbatimModuleSyntax) return true;
    const { name, namedBindings: named } = importClause;
    const others = !named ? [] : ts.isNamespaceImport(named) ? [named] : named.elements;
    return [name, ...others.map((each) => each.name)].some((each) => each && used.has(each.text));
  };
  return file.statements.flatMap((node) => {
    const runs = ts.isImportDeclaration(node) ? isKept(node) : ts.isExportDeclaration(node);
    const from = runs && !isErased(node) && (node as ts.ExportDeclaration).moduleSpecifier;
    return from && ts.isStringLiteral(from) ? [from.text] : [];
  });
}

/** The nodes that run with `root`: not those in its functions, or in its instances' fields. */
export function nodesRunBy(root: ts.Node): ts.Node[] {
  const nodes: ts.Node[] = [];
  walk(root, (node) => {
    const isField = ts.isPropertyDeclaration(node) && !isStatic(node);
    if (node !== root && (isField || ts.isFunctionLike(node))) {
      const decorators = ts.canHaveDecorators(node) ? ts.getDecorators(node) : undefined;
      nodes.push(...(decorators ?? []).flatMap(nodesRunBy));
      return false;
    }
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node) || isErased(node))
      return false;
    nodes.push(node);
    return true;
  });
  return nodes;
}

/** The nodes that run when a class is constructed, apart from those of its base. */
export function nodesRunByNew({ members }: ts.ClassLikeDeclaration): ts.Node[] {
  return members.flatMap((member) => {
    const isField = ts.isPropertyDeclaration(member) && !isStatic(member);
    return isField || ts.isConstructorDeclaration(member) ? nodesRunBy(member) : [];
  });
}

/** Whether a name stands for a variable's value, and is no member or declaration. */
export function isRead(name: ts.Identifier): boolean {
  const parent = name.parent as ts.NamedDeclaration;
  const isBoth = ts.isShorthandPropertyAssignment(parent) || ts.isExportSpecifier(parent);
  return parent.name !== name || isBoth;
}

/** What a call binds to a bus. `Function.bind` is told apart by its result, which is always used. */
export function targetOfBind(node: ts.Node): ts.Expression | undefined {
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return;
  const { name, expression } = node.expression;
  if (name.text !== 'bind') return undefined;
  const isBus =
    ts.isExpressionStatement(node.parent) || /(?:bus|Apollo\.get\(\))$/i.test(expression.getText());
  return isBus ? node.arguments[0] : undefined;
}

/** Whether a function or a block around the name declares it, and so hides the module's. */
export function isShadowed(name: ts.Identifier): boolean {
  const declares = (node: ts.Node): boolean => {
    const variables = ts.isBlock(node)
      ? node.statements
          .filter(ts.isVariableStatement)
          .flatMap((it) => it.declarationList.declarations)
      : [];
    const declarations = ts.isFunctionLike(node) ? node.parameters : variables;
    return declarations.some((each) => namesIn(each.name).includes(name.text));
  };
  return !!ts.findAncestor(name, declares);
}

function isErased(node: ts.Node): boolean {
  if (ts.isImportDeclaration(node))
    return !!node.importClause && ts.isTypeOnlyImportDeclaration(node.importClause);
  if (ts.isExportDeclaration(node)) return node.isTypeOnly;
  if (ts.isHeritageClause(node)) return node.token === ts.SyntaxKind.ImplementsKeyword;
  if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) return true;
  // What a class extends is a value, though the compiler files it under types.
  return ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node);
}

function isStatic(member: ts.ClassElement): boolean {
  return !!(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static);
}
