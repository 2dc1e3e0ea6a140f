import { ts } from '../../project/typescript.js';
import { walk } from '../../project/walk.js';
import type { OldTag } from '../read/tags.js';
import type { Workspace } from '../read/workspace.js';
import type { Porting } from './porting.js';

/** A handler's own class, and those of its file that its tag or payload names. */
export function classesNamedBy(
  workspace: Workspace,
  method: ts.MethodDeclaration,
  tag: OldTag,
): ts.Node[] {
  const file = method.getSourceFile();
  const classes: ts.Node[] = [method.parent];
  if (workspace.isSpec(file.fileName)) return classes;
  for (const root of [tag.node, method.parameters[0]?.type ?? []].flat()) {
    walk(root, (node) => {
      const named = ts.isIdentifier(node) && workspace.declarationOf(node);
      if (named && ts.isClassDeclaration(named) && named.parent === file) classes.push(named);
      return true;
    });
  }
  return classes;
}

/** The binder has to import the class. */
export function portClass(porting: Porting, subscriber: ts.Node): void {
  const { workspace } = porting;
  if (!ts.isClassLike(subscriber)) return;
  const file = subscriber.getSourceFile();
  const place = subscriber.name ?? subscriber;
  if (workspace.isSpec(file.fileName) || !workspace.build.sources.files.includes(file.fileName)) {
    const mend =
      'export it from a file that is no spec, run "apollo-rxbus generate --include test --out test/apollo.generated.ts", and give that binder to forRoot or bus.init';
    porting.list(
      place,
      'test-subscriber',
      `the application's binder does not cover this class, so binding it throws; ${mend}`,
    );
  } else if (subscriber.parent !== file) {
    porting.list(
      place,
      'unreachable-class',
      'the binder cannot import this class; export it from the top level of its module, or use the bundler plugin',
    );
  } else if (!isExported(workspace, subscriber)) {
    const keyword =
      subscriber.modifiers?.find(ts.isModifier) ??
      subscriber.getChildren().find(({ kind }) => kind === ts.SyntaxKind.ClassKeyword)!;
    porting.edit(file).wrap(keyword, 'export ', '');
  }
}

function isExported(workspace: Workspace, subscriber: ts.ClassLikeDeclaration): boolean {
  const { checker } = workspace;
  const module = checker.getSymbolAtLocation(subscriber.getSourceFile());
  return (
    !!module &&
    checker.getExportsOfModule(module).some((each) => {
      const symbol = each.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(each) : each;
      return symbol.valueDeclaration === subscriber;
    })
  );
}
