import { ts } from '../../project/typescript.js';
import { symbolOf } from '../../syntax/symbols.js';
import { bindingsOf, isOldSymbol } from '../read/old-api.js';
import type { Workspace } from '../read/workspace.js';
import type { FileEdits, Import } from './file-edits.js';

/**
 * Removes the imports that the edits have left unused, and adds those that they need.
 * Gives the uses of the old packages that remain.
 */
export function updateImports(workspace: Workspace, edits: FileEdits): ts.Identifier[] {
  const { file } = edits;
  const remaining: ts.Identifier[] = [];
  const unused = new Set<ts.Node>();
  for (const name of bindingsOf(file)) {
    const symbol = symbolOf(workspace.checker, name);
    const uses = workspace
      .named(name.text)
      .filter(
        (use) => use.getSourceFile() === file && !ts.findAncestor(use, ts.isImportDeclaration),
      )
      .filter((use) => symbolOf(workspace.checker, use) === symbol);
    const kept = uses.filter((use) => !edits.isReplaced(use));
    if (isOldSymbol(symbol)) remaining.push(...kept);
    if (!kept.length && (uses.length || isOldSymbol(symbol))) unused.add(name);
  }

  const declarations = file.statements.filter(ts.isImportDeclaration);
  const bindings = bindingsOf(file);
  const namesIn = (declaration: ts.Node): ts.Identifier[] =>
    bindings.filter(({ pos }) => declaration.pos <= pos && pos < declaration.end);
  const emptied = declarations.filter(
    (each) => namesIn(each).length && namesIn(each).every((name) => unused.has(name)),
  );
  const kept = declarations.filter((each) => !emptied.includes(each));
  const wanted = [...edits.imports.values()].filter(
    ({ local }) => !bindings.some(({ text }) => text === local),
  );

  const packages: string[] = [];
  const ownFiles: string[] = [];
  for (const from of new Set(wanted.map((each) => each.from))) {
    const names = wanted
      .filter((each) => each.from === from)
      .sort((a, b) => a.name.localeCompare(b.name));
    const present = kept
      .filter((each) => (each.moduleSpecifier as ts.StringLiteral).text === from)
      .map(valueListOf)
      .find((list) => list);
    const first = present?.elements[0];
    if (first)
      edits.insert(
        first.getStart(),
        names.map((each) => printName(each, true) + ',' + edits.breakBefore(first)).join(''),
      );
    else (from.startsWith('.') ? ownFiles : packages).push(printImport(names, edits));
  }

  for (const name of unused) {
    if (
      ts.isImportSpecifier(name.parent) &&
      kept.includes(name.parent.parent.parent.parent as ts.ImportDeclaration)
    )
      edits.remove(name.parent);
  }
  // The binder loads every subscriber. Imported last, it leaves the order of loading as it was.
  const last = declarations.at(-1);
  const place = packages.length ? emptied[0] : undefined;
  const added = [...(place ? [] : packages), ...ownFiles];
  for (const declaration of emptied) {
    if (declaration === place) edits.replace(declaration, packages.join(edits.lineEnd));
    else edits.remove(declaration);
  }
  if (added.length) {
    const end = last ? nextLineAfter(file.text, last.end) : file.getStart();
    edits.insert(end, added.map((line) => line + edits.lineEnd).join(''));
  }
  return remaining;
}

/** Past a comment at the end of the line, but not past code. */
function nextLineAfter(text: string, position: number): number {
  return position + (/^[ \t]*(\/\/.*)?(\r\n|\n|\r)/.exec(text.slice(position))?.[0].length ?? 0);
}

function valueListOf({ importClause }: ts.ImportDeclaration): ts.NamedImports | undefined {
  const list = importClause?.namedBindings;
  return list && ts.isNamedImports(list) && !ts.isTypeOnlyImportDeclaration(importClause)
    ? list
    : undefined;
}

function printImport(names: readonly Import[], edits: FileEdits): string {
  const isType = names.every((each) => each.isType);
  const list = names.map((each) => printName(each, !isType)).join(', ');
  return `import ${isType ? 'type ' : ''}{ ${list} } from ${edits.quote(names[0]!.from)}${edits.semicolon}`;
}

function printName({ name, local, isType }: Import, marksTypes: boolean): string {
  return `${isType && marksTypes ? 'type ' : ''}${name}${local === name ? '' : ` as ${local}`}`;
}
