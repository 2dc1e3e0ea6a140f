import { ts } from '../../project/typescript.js';

/** Stands for every export of a module. */
export const EVERYTHING = '*';

/** A name in another module. */
export interface ImportedName {
  readonly from: ts.StringLiteralLike;
  readonly name: string;
}

/** What the top-level names of one file stand for, by syntax alone. */
interface Outline {
  /** Declared and imported names. */
  readonly locals: Map<string, (ts.Node | ImportedName)[]>;
  /** Each export: a local name, another module's export, or an expression. */
  readonly exports: Map<string, string | ts.Node | ImportedName>;
  /** The modules of `export *`. */
  readonly stars: ts.StringLiteralLike[];
  /** The `declare module` and `declare global` blocks. */
  readonly augmentations: ts.ModuleDeclaration[];
}

const outlines = new WeakMap<ts.SourceFile, Outline>();

export function outlineOf(file: ts.SourceFile): Outline {
  let outline = outlines.get(file);
  if (!outline) {
    outline = { locals: new Map(), exports: new Map(), stars: [], augmentations: [] };
    for (const statement of file.statements) addStatement(outline, statement);
    outlines.set(file, outline);
  }
  return outline;
}

function addStatement(outline: Outline, node: ts.Statement): void {
  const declare = (name: string, meaning: ts.Node | ImportedName): void => {
    outline.locals.set(name, [...(outline.locals.get(name) ?? []), meaning]);
  };

  if (ts.isImportDeclaration(node)) {
    const from = node.moduleSpecifier;
    if (!ts.isStringLiteralLike(from)) return;
    const { name, namedBindings } = node.importClause ?? {};
    if (name) declare(name.text, { from, name: 'default' });
    if (!namedBindings) return;
    if (ts.isNamespaceImport(namedBindings)) {
      return declare(namedBindings.name.text, { from, name: EVERYTHING });
    }
    for (const { name, propertyName = name } of namedBindings.elements) {
      declare(name.text, { from, name: propertyName.text });
    }
  } else if (ts.isExportDeclaration(node)) {
    addExports(outline, node);
  } else if (ts.isExportAssignment(node)) {
    outline.exports.set(node.isExportEquals ? 'export=' : 'default', node.expression);
  } else if (ts.isModuleDeclaration(node) && isAugmentation(node)) {
    outline.augmentations.push(node);
  } else {
    const declarations = ts.isVariableStatement(node) ? node.declarationList.declarations : [node];
    for (const declaration of declarations as readonly ts.NamedDeclaration[]) {
      const flags = ts.getCombinedModifierFlags(declaration);
      const names = namesIn(declaration.name);
      for (const name of names) declare(name, declaration);
      if (flags & ts.ModifierFlags.Default) {
        outline.exports.set('default', names[0] ?? declaration);
      } else if (flags & ts.ModifierFlags.Export || node.getSourceFile().isDeclarationFile) {
        // A declaration file may export without saying so.
        for (const name of names) outline.exports.set(name, name);
      }
    }
  }
}

function addExports(
  outline: Outline,
  { exportClause, moduleSpecifier }: ts.ExportDeclaration,
): void {
  const from = moduleSpecifier && ts.isStringLiteralLike(moduleSpecifier) && moduleSpecifier;
  if (exportClause && ts.isNamedExports(exportClause)) {
    for (const { name, propertyName = name } of exportClause.elements) {
      outline.exports.set(name.text, from ? { from, name: propertyName.text } : propertyName.text);
    }
  } else if (from) {
    if (exportClause) outline.exports.set(exportClause.name.text, { from, name: EVERYTHING });
    else outline.stars.push(from);
  }
}

function isAugmentation(node: ts.ModuleDeclaration): boolean {
  return ts.isStringLiteral(node.name) || !!(node.flags & ts.NodeFlags.GlobalAugmentation);
}

export function namesIn(name: ts.DeclarationName | undefined): string[] {
  if (!name) return [];
  if (ts.isIdentifier(name)) return [name.text];
  if (!ts.isObjectBindingPattern(name) && !ts.isArrayBindingPattern(name)) return [];
  return name.elements.flatMap((element) =>
    ts.isBindingElement(element) ? namesIn(element.name) : [],
  );
}
