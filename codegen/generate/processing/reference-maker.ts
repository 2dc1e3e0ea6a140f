import { Reference } from '../../processors/api/reference.js';
import { locationOf } from '../../project/location.js';
import { isDeclarationFile, relativePath } from '../../project/paths.js';
import { ts } from '../../project/typescript.js';
import { isGlobal } from '../../syntax/constant-types.js';
import type { References } from '../../syntax/references.js';
import { unwrap } from '../../syntax/symbols.js';

/** Makes the references of one file's uses. */
export class ReferenceMaker {
  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly references: References,
    private readonly folder: string,
    /** The package names through which the file may have reached a declaration. */
    private readonly entries: () => ReadonlyMap<string, string>,
  ) {}

  of(given: ts.Node): Reference {
    const node = classHeldBy(given) ?? given;
    const holder = ts.isClassExpression(node) ? holderOf(node) : undefined;
    const nameNode = nameOf(holder ?? node);
    const name = nameNode && 'text' in nameNode ? nameNode.text : undefined;
    const { fileName } = node.getSourceFile();
    const symbol = this.#symbolOf(holder ?? node);
    const meaning = symbol && symbol.flags & ts.SymbolFlags.Value ? 'value' : 'type';
    return new Reference(name ?? 'default', relativePath(this.folder, fileName), {
      key: `${fileName} ${node.pos} ${node.end} ${node.kind}`,
      location: locationOf(nameNode ?? node),
      exported: symbol && this.references.exportOf(symbol, this.entries(), meaning),
      isGlobal: !!symbol && isDeclarationFile(fileName) && isGlobal(this.checker, symbol),
      local: isTopLevel(holder ?? node) ? name : undefined,
      body: ts.isClassLike(node) ? { start: node.members.pos - 1, end: node.end } : undefined,
    });
  }

  #symbolOf(node: ts.Node): ts.Symbol | undefined {
    if (ts.isClassLike(node)) return this.references.symbolOfClass(node);
    const name = nameOf(node);
    if (name) return this.checker.getSymbolAtLocation(name);
    // What has no name can only be the default export.
    const module = this.checker.getSymbolAtLocation(node.getSourceFile());
    const exported = module?.exports?.get(ts.InternalSymbolName.Default);
    return exported?.declarations?.some((each) => each === node) ? exported : undefined;
  }
}

/** The name that a node declares. It shows a place better than the decorators before it. */
export function nameOf(node: ts.Node): ts.DeclarationName | undefined {
  return ts.isPropertyAccessExpression(node) ? undefined : (node as ts.NamedDeclaration).name;
}

/** In `const A = class {}`, the constant and the class are one thing. */
function classHeldBy(node: ts.Node): ts.ClassExpression | undefined {
  const value = ts.isVariableDeclaration(node) && node.initializer && unwrap(node.initializer);
  return value && ts.isClassExpression(value) ? value : undefined;
}

function holderOf(node: ts.ClassExpression): ts.VariableDeclaration | undefined {
  const holder = ts.findAncestor(node, ts.isVariableDeclaration);
  return holder && classHeldBy(holder) === node ? holder : undefined;
}

function isTopLevel(node: ts.Node): boolean {
  const statement = ts.isVariableDeclaration(node) ? node.parent.parent : node;
  return !ts.isSourceFile(statement) && ts.isSourceFile(statement.parent);
}
