import { needsBody } from '../../project/parse.js';
import { ts } from '../../project/typescript.js';
import { walk } from '../../project/walk.js';
import { EVERYTHING, type ImportedName } from './outline.js';

/** A name in scope, with the member that is read from it if there is one: `member` of `name`. */
export interface Mention {
  readonly name: string;
  readonly member: string | undefined;
}

/** The names and modules on which the type or the constant value of `root` can depend. */
export function mentionsIn(root: ts.Node): (Mention | ImportedName)[] {
  const found: (Mention | ImportedName)[] = [];
  walk(root, (node) => {
    if (node !== root && !matters(node, node.parent)) return false;
    if (ts.isIdentifier(node)) {
      found.push({ name: node.text, member: undefined });
    } else if (ts.isPropertyAccessExpression(node) || ts.isQualifiedName(node)) {
      const [left, right] = 'left' in node ? [node.left, node.right] : [node.expression, node.name];
      if (!ts.isIdentifier(left)) return true;
      found.push({ name: left.text, member: right.text });
      return false;
    }
    const imported = importedNameOf(node);
    if (imported) found.push(imported);
    return true;
  });
  return found;
}

function matters(child: ts.Node, parent: ts.Node): boolean {
  if (ts.isDecorator(child) || ts.isClassStaticBlockDeclaration(child)) return false;
  if (ts.isQualifiedName(parent)) return child === parent.left;
  if (ts.isIdentifier(child) && child === (parent as ts.NamedDeclaration).name) {
    return ts.isShorthandPropertyAssignment(parent) || ts.isExportSpecifier(parent);
  }
  if (ts.isFunctionLike(parent) && child === (parent as ts.FunctionLikeDeclaration).body) {
    return needsBody(parent, child.getSourceFile().text);
  }
  return true;
}

function importedNameOf(node: ts.Node): ImportedName | undefined {
  let from: ts.Node | undefined;
  let name = EVERYTHING;
  if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument)) {
    from = node.argument.literal;
    let first = node.qualifier;
    while (first && ts.isQualifiedName(first)) first = first.left;
    name = first?.text ?? name;
  } else if (ts.isExternalModuleReference(node)) {
    from = node.expression;
  } else if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) {
    from = node.moduleSpecifier;
  }
  return from && ts.isStringLiteralLike(from) ? { from, name } : undefined;
}
