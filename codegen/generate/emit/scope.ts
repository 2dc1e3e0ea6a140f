import type { Export } from '../../shared/model.js';
import type { ImportStyle } from './specifiers.js';
import {
  fits,
  indent,
  isIdentifierName,
  isVariableName,
  printMember,
  quote,
} from '../../syntax/printing.js';

interface Imported {
  readonly local: string;
  readonly isRequired: boolean;
  isValue: boolean;
}

/** The top-level names of the generated file: what it imports and what it declares. */
export class Scope {
  readonly #style: ImportStyle;
  readonly #taken: Set<string>;
  readonly #counts = new Map<string, number>();
  readonly #specifiers = new Map<string, string>();
  /** By specifier, then by exported name. */
  readonly #imports = new Map<string, Map<string, Imported>>();

  constructor(style: ImportStyle, reserved: Iterable<string>) {
    this.#style = style;
    this.#taken = new Set(reserved);
  }

  /** `wanted` if it is free, else that with a number. */
  claim(wanted: string): string {
    let name = wanted;
    let count = this.#counts.get(wanted) ?? 1;
    while (this.#taken.has(name)) name = `${wanted}${++count}`;
    this.#counts.set(wanted, count);
    this.#taken.add(name);
    return name;
  }

  /** Imports something, and gives the expression for it. `hint` names a default export. */
  import(exported: Export, use: 'value' | 'type', hint?: string): string {
    const [name, ...members] = exported.path as [string, ...string[]];
    const specifier = exported.specifier ?? this.#specifierOf(exported.file);
    const names = this.#imports.get(specifier) ?? new Map<string, Imported>();
    this.#imports.set(specifier, names);
    if (!names.has(name)) {
      const wanted = [name, members.length ? '' : (hint ?? ''), nameAfter(specifier)].find(
        isVariableName,
      );
      const isRequired = name === 'default' && this.#style.needsRequire(exported.file);
      names.set(name, { local: this.claim(wanted ?? 'Imported'), isRequired, isValue: false });
    }
    const imported = names.get(name)!;
    imported.isValue ||= use === 'value';
    if (name === 'default' && this.#style.wrapsDefault(exported.file)) members.unshift(name);
    return imported.local + members.map(printMember).join('');
  }

  /** Packages first, then files. */
  printImports(): string[] {
    const keyOf = (specifier: string): string => `${Number(specifier[0] === '.')}${specifier}`;
    return [...this.#imports]
      .sort(([a], [b]) => (keyOf(a) < keyOf(b) ? -1 : 1))
      .flatMap(([specifier, names]) => printImport(specifier, names));
  }

  #specifierOf(file: string): string {
    if (!this.#specifiers.has(file)) this.#specifiers.set(file, this.#style.specifierOf(file));
    return this.#specifiers.get(file)!;
  }
}

function printImport(specifier: string, names: ReadonlyMap<string, Imported>): string[] {
  const whole = names.get('default');
  if (whole?.isRequired) {
    const line = `import ${whole.isValue ? '' : 'type '}${whole.local} = require(${quote(specifier)});`;
    const rest = new Map([...names].filter(([, each]) => each !== whole));
    return [line, ...(rest.size ? printImport(specifier, rest) : [])];
  }
  const hasValue = [...names.values()].some(({ isValue }) => isValue);
  const keyword = hasValue ? 'import' : 'import type';
  const from = `from ${quote(specifier)};`;
  if (whole && names.size === 1) return [`${keyword} ${whole.local} ${from}`];
  const items = [...names]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, { local, isValue }]) => {
      const item =
        name === local ? name : `${isIdentifierName(name) ? name : quote(name)} as ${local}`;
      return hasValue && !isValue ? `type ${item}` : item;
    });
  const line = `${keyword} { ${items.join(', ')} } ${from}`;
  if (fits(line, 0) || items.length === 1) return [line];
  return [`${keyword} {`, ...indent(items.map((item) => `${item},`)), `} ${from}`];
}

/** `UserCard` for `./user-card.js`. */
function nameAfter(specifier: string): string {
  const words = specifier
    .split('/')
    .pop()!
    .replace(/\.[cm]?[jt]sx?$/, '')
    .split(/[^\p{ID_Continue}]+/u);
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
}
