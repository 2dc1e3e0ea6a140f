import { ts } from '../../project/typescript.js';
import { walk } from '../../project/walk.js';
import { EVERYTHING, outlineOf } from './outline.js';

/** An import that is still there when the types are gone. */
export interface ValueImport {
  readonly specifier: string;
  /** The export that is used. Missing if the module is only run, or only passed on. */
  readonly name: string | undefined;
  readonly isReexport: boolean;
}

const known = new WeakMap<ts.SourceFile, ValueImport[]>();

/** `file` must have its function bodies. */
export function valueImportsOf(file: ts.SourceFile): ValueImport[] {
  let imports = known.get(file);
  if (!imports) known.set(file, (imports = findValueImports(file)));
  return imports;
}

function findValueImports(file: ts.SourceFile): ValueImport[] {
  const imports: ValueImport[] = [];
  const add = (from: ts.Node | undefined, name: string | undefined, isReexport = false): void => {
    if (from && ts.isStringLiteralLike(from)) {
      imports.push({ specifier: from.text, name, isReexport });
    }
  };
  const unused = new Map(outlineOf(file).locals);
  const use = (local: string, isReexport: boolean): void => {
    const meaning = unused.get(local)?.[0];
    if (meaning && 'from' in meaning) add(meaning.from, meaning.name, isReexport);
    if (!isReexport) unused.delete(local);
  };

  walk(file, (node) => {
    if (ts.isImportDeclaration(node)) {
      if (!node.importClause) add(node.moduleSpecifier, undefined);
      return false;
    }
    if (ts.isExportDeclaration(node)) {
      const { exportClause, moduleSpecifier, isTypeOnly } = node;
      if (isTypeOnly) return false;
      add(moduleSpecifier, undefined, true);
      if (moduleSpecifier || !exportClause || !ts.isNamedExports(exportClause)) return false;
      for (const { name, propertyName = name } of exportClause.elements)
        use(propertyName.text, true);
      return false;
    }
    if (ts.isCallExpression(node) && /^(import|require)$/.test(calleeNameOf(node))) {
      add(node.arguments[0], EVERYTHING);
    } else if (ts.isExternalModuleReference(node)) {
      add(node.expression, EVERYTHING);
    } else if (ts.isIdentifier(node) && !isOnlyAName(node)) {
      use(node.text, false);
    }
    return !ts.isPartOfTypeNode(node) && !ts.isInterfaceDeclaration(node);
  });
  return imports;
}

function calleeNameOf({ expression }: ts.CallExpression): string {
  if (expression.kind === ts.SyntaxKind.ImportKeyword) return 'import';
  return ts.isIdentifier(expression) ? expression.text : '';
}

/** As in `a.name` and `{ name: 1 }`. */
function isOnlyAName(node: ts.Identifier): boolean {
  const parent = node.parent as ts.NamedDeclaration;
  return parent.name === node && !ts.isShorthandPropertyAssignment(parent);
}
