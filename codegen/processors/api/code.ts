import { isIdentifierName, isVariableName, printLiteral, quote } from '../../syntax/printing.js';
import { describeValue, isPlainObject, isPrimitive } from './plain-data.js';
import { Reference } from './reference.js';

/** @internal An export that a processor names by its module. */
export interface ModuleExport {
  readonly from: string;
  readonly name: string;
}

/** @internal A piece of code that only the file it goes into can write. */
export type Splice =
  | { readonly kind: 'value' | 'type'; readonly of: Reference | ModuleExport }
  | { readonly kind: 'lazy'; readonly of: Reference; readonly group: string | undefined };

/** @internal */
export type Part =
  | string
  | Code
  | Splice
  | { readonly kind: 'literal'; readonly text: string }
  | { readonly kind: 'array' | 'object'; readonly items: readonly Code[] };

/** Source code that knows what it has to import. `code` and `lazy` make it. */
export class Code {
  readonly #parts: readonly Part[];

  /** @internal */
  constructor(parts: readonly Part[]) {
    this.#parts = parts;
  }

  /** @internal */
  get parts(): readonly Part[] {
    return this.#parts;
  }
}

/**
 * Writes source code. Data becomes a literal, a reference is imported, and code is spliced in.
 *
 * @example
 * code`export const names = ${['a', 'b']};`;
 * code`type Name = ${code.join(names, ' | ')};`;
 * code`const ${code.identifier(name)} = new ${code.import('rxjs', 'Subject')}();`;
 * code`let command: ${code.type(reference)};`;
 */
export function code(template: TemplateStringsArray, ...values: unknown[]): Code {
  if (!Array.isArray(template)) throw new TypeError('code is a template tag; write code`…`');
  const texts = dedent(template);
  return new Code([texts[0]!, ...values.flatMap((value, at) => [toCode(value), texts[at + 1]!])]);
}

/** The items one after another. The separator is source text, such as `', '`. */
code.join = (items: Iterable<unknown>, separator: string): Code => {
  if (typeof separator !== 'string') throw new TypeError('code.join needs a separator');
  return new Code([...items].flatMap((item, at) => [at ? separator : '', toCode(item)]));
};

/** An export of a package, or of a file by its path from the config file. */
code.import = (from: string, name: string): Code => {
  if (![from, name].every((text) => typeof text === 'string' && text)) {
    throw new TypeError('code.import takes a module and the name of an export');
  }
  return new Code([{ kind: 'value', of: { from, name } }]);
};

/** A name for use in a type. It comes by `import type`, so it loads nothing. */
code.type = (named: Reference | Code): Code => {
  if (named instanceof Reference) return nameOf(named, 'type');
  const [part, ...rest] = named instanceof Code ? named.parts : [];
  if (typeof part === 'object' && 'of' in part && part.kind === 'value' && !rest.length) {
    return new Code([{ kind: 'type', of: part.of }]);
  }
  throw new TypeError('code.type takes a reference, or what code.import returns');
};

/** Text as the name of a variable or of a `#private` member. Throws if it cannot be one. */
code.identifier = (text: string): Code => {
  const isName =
    typeof text === 'string' &&
    (text.startsWith('#') ? isIdentifierName(text.slice(1)) : isVariableName(text));
  if (!isName) throw new TypeError(`${JSON.stringify(text)} cannot be a name in code`);
  return new Code([text]);
};

/**
 * A function that loads a value by `import()`, with its bindings, and returns a promise of it.
 * Values of one `group` load together.
 *
 * @example
 * code`export const loadAdmin = ${lazy(reference, { group: 'admin' })};`;
 */
export function lazy(
  reference: Reference,
  { group }: { readonly group?: string | undefined } = {},
): Code {
  if (!(reference instanceof Reference)) {
    throw new TypeError(`lazy takes a reference, not ${describeValue(reference)}`);
  }
  if (group !== undefined && typeof group !== 'string') {
    throw new TypeError(`the group of lazy must be a string, not ${describeValue(group)}`);
  }
  return new Code([{ kind: 'lazy', of: reference, group }]);
}

function toCode(value: unknown): Code {
  if (value instanceof Code) return value;
  if (value instanceof Reference) return nameOf(value, 'value');
  if (isPrimitive(value)) {
    const text = typeof value === 'bigint' ? `${value}n` : printLiteral(value);
    return new Code([{ kind: 'literal', text }]);
  }
  if (Array.isArray(value)) return new Code([{ kind: 'array', items: Array.from(value, toCode) }]);
  if (!isPlainObject(value)) {
    throw new TypeError(`code takes plain data, references and code, not ${describeValue(value)}`);
  }
  const items = Object.entries(value).map(
    ([key, member]) => new Code([{ kind: 'literal', text: `${printKey(key)}: ` }, toCode(member)]),
  );
  return new Code([{ kind: 'object', items }]);
}

function nameOf(reference: Reference, kind: 'value' | 'type'): Code {
  return new Code([reference.referent.isGlobal ? reference.name : { kind, of: reference }]);
}

function printKey(key: string): string {
  // Without the brackets it would set the object's prototype, quoted or not.
  if (key === '__proto__') return `[${quote(key)}]`;
  return isIdentifierName(key) ? key : quote(key);
}

/** Drops the margin that a template has from the processor's own source, and blanks at its ends. */
function dedent(template: readonly string[]): string[] {
  const HOLE = '\0';
  const whole = template.join(HOLE).replace(/(?<![ \t])[ \t]+\n/g, '\n');
  if (whole.split(HOLE).length !== template.length) return [...template];
  const margins = Array.from(whole.matchAll(/\n([ \t]*)(?=\S)/g), (match) => match[1]!.length);
  if (!margins.length) return [...template];
  return whole
    .replace(new RegExp(`\n[ \t]{0,${Math.min(...margins)}}`, 'g'), '\n')
    .replace(/^\n|\n[ \t]*$/g, '')
    .split(HOLE);
}
