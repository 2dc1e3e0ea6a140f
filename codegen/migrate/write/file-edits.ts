import MagicString from 'magic-string';
import { ts } from '../../project/typescript.js';
import { quote } from '../../syntax/printing.js';

/** A name that the new code imports. */
export interface Import {
  readonly name: string;
  readonly local: string;
  readonly from: string;
  isType: boolean;
}

/** Changes to one file's text, in that file's own style. All else stays as it is, to the byte. */
export class FileEdits {
  readonly imports = new Map<string, Import>();
  readonly lineEnd: string;
  readonly #text: MagicString;
  readonly #replaced: (readonly [start: number, end: number])[] = [];

  constructor(
    readonly file: ts.SourceFile,
    private readonly isTaken: (name: string, from: string) => boolean,
  ) {
    this.#text = new MagicString(file.text);
    this.lineEnd = /\r\n|\n|\r/.exec(file.text)?.[0] ?? '\n';
  }

  toString(): string {
    return this.#text.toString();
  }

  /** Imports a name, and says what the file calls it. */
  need(name: string, from: string, isType = false): string {
    const known = this.imports.get(name);
    if (known) known.isType &&= isType;
    else
      this.imports.set(name, {
        name,
        from,
        isType,
        local: this.isTaken(name, from) ? `Rx${name}` : name,
      });
    return this.imports.get(name)!.local;
  }

  quote(text: string): string {
    const sample = this.file.statements.find(ts.isImportDeclaration)?.moduleSpecifier.getText();
    return sample?.startsWith('"') ? JSON.stringify(text) : quote(text);
  }

  /** What separates a statement from one that is put before it. */
  breakBefore(node: ts.Node): string {
    const lead = this.#leadOf(node.getStart());
    return lead.trim() ? ' ' : this.lineEnd + lead;
  }

  get semicolon(): string {
    return this.file.statements.find(ts.isImportDeclaration)?.getText().endsWith(';') === false
      ? ''
      : ';';
  }

  isReplaced(node: ts.Node): boolean {
    return this.#replaced.some(([start, end]) => start <= node.getStart() && node.end <= end);
  }

  /** Does nothing the second time, since many uses of a wrapper may lead to one node. */
  replace(node: ts.Node, text: string): void {
    if (!this.isReplaced(node)) this.replaceRange(node.getStart(), node.end, text);
  }

  replaceRange(start: number, end: number, text: string): void {
    if (start === end) return this.insert(start, text);
    this.#replaced.push([start, end]);
    this.#text.update(start, end, text);
  }

  insert(position: number, text: string): void {
    this.#text.appendLeft(position, text);
  }

  /** A later call goes around an earlier one. */
  wrap(node: ts.Node, before: string, after: string): void {
    this.#text.prependRight(node.getStart(), before).appendLeft(node.end, after);
  }

  /** Removes a statement, or an item of a list with its comma. Comments around it stay. */
  remove(node: ts.Node): void {
    if (this.isReplaced(node)) return;
    const { text } = this.file;
    let start = node.getStart();
    const rest = text.slice(node.end);
    const [tail] = (ts.isStatement(node) ? /^[ \t]*/ : /^(\s*,)?[ \t]*/).exec(rest)!;
    let end = node.end + tail.length;
    const lead = this.#leadOf(start);
    const lineEnd = /^(\r\n|\n|\r)/.exec(text.slice(end, end + 2))?.[0];
    if (!lead.trim() && lineEnd) {
      start -= lead.length;
      end += lineEnd.length;
    } else if (!tail.includes(',') && !ts.isStatement(node)) {
      // The last item takes the comma before it, which follows the last item that stays.
      end = node.end;
      start = this.#endOfKept(start);
    }
    this.#replaced.push([start, end]);
    this.#text.remove(start, end);
  }

  #endOfKept(position: number): number {
    const comma = /,\s*$/.exec(this.file.text.slice(Math.max(0, position - 200), position));
    if (!comma) return position;
    const before = this.#replaced.find(([, end]) => end === position);
    return before && !this.#text.slice(...before)
      ? this.#endOfKept(before[0])
      : position - comma[0].length;
  }

  #leadOf(position: number): string {
    const { character } = this.file.getLineAndCharacterOfPosition(position);
    return this.file.text.slice(position - character, position);
  }
}
