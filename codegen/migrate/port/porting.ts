import { warning, type Diagnostic } from '../../shared/diagnostic.js';
import { locationOf } from '../../project/location.js';
import { PACKAGE_NAME } from '../../project/packages.js';
import { ts } from '../../project/typescript.js';
import type { OldApi } from '../read/old-api.js';
import type { Workspace } from '../read/workspace.js';
import { FileEdits } from '../write/file-edits.js';

/** What the steps of a migration share: the edits so far, and the places left to the user. */
export class Porting {
  readonly edited = new Map<ts.SourceFile, FileEdits>();
  readonly places: Diagnostic[] = [];
  readonly #listed: ts.Node[] = [];

  constructor(
    readonly workspace: Workspace,
    readonly old: OldApi,
  ) {}

  edit(node: ts.Node): FileEdits {
    const file = node.getSourceFile();
    const edits =
      this.edited.get(file) ?? new FileEdits(file, (name, from) => this.#isTaken(file, name, from));
    this.edited.set(file, edits);
    return edits;
  }

  /** Puts an export of ours, or of another package, in the place of an old one. */
  rename(reference: ts.Node, name: string, from = PACKAGE_NAME): void {
    const edits = this.edit(reference);
    if (edits.isReplaced(reference)) return;
    const declaration = this.workspace.checker.getSymbolAtLocation(reference)?.declarations?.[0];
    const local = edits.need(
      name,
      from,
      !!declaration && ts.isTypeOnlyImportDeclaration(declaration),
    );
    const isShorthand = ts.isShorthandPropertyAssignment(reference.parent);
    edits.replace(reference, isShorthand ? `${reference.getText()}: ${local}` : local);
  }

  /** `message` says what differs or was left, and then the mend. */
  list(node: ts.Node, code: string, message: string): void {
    this.#listed.push(node);
    this.places.push(warning(code, locationOf(node), message));
  }

  /** Keeps a node from being listed again, in more general words. */
  excuse(node: ts.Node): void {
    this.#listed.push(node);
  }

  isListed(node: ts.Node): boolean {
    return !!ts.findAncestor(node, (each) => this.#listed.includes(each));
  }

  #isTaken(file: ts.SourceFile, name: string, from: string): boolean {
    return this.workspace.named(name).some((each) => {
      if (each.getSourceFile() !== file || (each.parent as ts.NamedDeclaration).name !== each)
        return false;
      if (ts.isPropertyAccessExpression(each.parent)) return false;
      const source = ts.findAncestor(each, ts.isImportDeclaration)?.moduleSpecifier;
      return (source as ts.StringLiteral | undefined)?.text !== from;
    });
  }
}
