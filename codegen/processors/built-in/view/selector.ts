import type { AttributeAction, Selector, SelectorType } from 'css-what';
import { splitAtCommas, tokenize, trim, type Token } from './css-tokens.js';
import { nearestName } from './nearest-name.js';
import { OLD_PSEUDO_ELEMENTS, PSEUDO_CLASSES, PSEUDO_ELEMENTS, VENDOR_PREFIX } from './pseudos.js';

// css-what's own parser takes much that browsers refuse, and refuses some that they take. So we
// read selectors by the browsers' grammar, into the tree that css-select matches.

class SelectorError extends Error {}

/** The pseudo-classes that a selector stands inside, such as `has()`. */
type Enclosing = readonly string[];

const COMBINATORS: Readonly<Record<string, string>> = {
  '>': 'child',
  '+': 'adjacent',
  '~': 'sibling',
};
const OPERATORS: Readonly<Record<string, string>> = {
  '=': 'equals',
  '~=': 'element',
  '|=': 'hyphen',
  '^=': 'start',
  '$=': 'end',
  '*=': 'any',
};
const AN_PLUS_B = /^(?:odd|even|[+-]?\d+|[+-]?\d*n(?:\s*[+-]\s*\d+)?)$/i;

/** Throws for what `querySelector` refuses. */
export function parseSelector(text: string): Selector[][] {
  return parseList(tokenize(text), []);
}

/** Why `querySelector` refuses the text, if it does. */
export function selectorFault(text: string): string | undefined {
  try {
    parseSelector(text);
    return undefined;
  } catch (error) {
    if (error instanceof SelectorError) return error.message;
    throw error;
  }
}

export function isPseudoElement({ type }: Selector): boolean {
  return (type as string) === 'pseudo-element';
}

function parseList(tokens: readonly Token[], enclosing: Enclosing): Selector[][] {
  return splitAtCommas(tokens).map((part) => parseComplex(part, enclosing));
}

function parseComplex(rest: Token[], enclosing: Enclosing): Selector[] {
  const parts = parseCompound(rest, enclosing);
  while (rest.length) {
    if (parts.some(isPseudoElement)) fail('nothing can follow a pseudo-element');
    parts.push(parseCombinator(rest), ...parseCompound(rest, enclosing));
  }
  return parts;
}

function parseCombinator(rest: Token[]): Selector {
  const hasSpace = skipSpaces(rest);
  const type = rest[0]?.kind === 'other' ? COMBINATORS[rest[0].text] : undefined;
  if (type) rest.shift();
  else if (!hasSpace) unexpected(rest);
  skipSpaces(rest);
  return part(type ?? 'descendant');
}

/** Takes what describes one element, such as `a.b[c]:hover`, from the start of `rest`. */
function parseCompound(rest: Token[], enclosing: Enclosing): Selector[] {
  const parts: Selector[] = [];
  const hasNamespace = skipNamespace(rest);
  if (take(rest, '*')) parts.push(part('universal'));
  else if (rest[0]?.kind === 'name') parts.push(part('tag', { name: rest.shift()!.value }));
  else if (hasNamespace) unexpected(rest);

  while (rest[0]) {
    const { kind, text } = rest[0];
    if (take(rest, ':')) parts.push(parsePseudo(rest, enclosing));
    else if (parts.some(isPseudoElement)) break;
    else if (take(rest, '&')) parts.push(part('pseudo', { name: 'scope', data: null }));
    else if (text === '[') parts.push(parseAttribute(trim(rest.shift()!.inner)));
    else if (kind === 'id') parts.push(attribute('id', 'equals', rest.shift()!.value));
    else if (text === '.' || text === '#') parts.push(parseClass(rest));
    else break;
  }
  return parts.length ? parts : unexpected(rest);
}

/** A `#` gets here only if no name follows it. */
function parseClass(rest: Token[]): Selector {
  const { text: sign } = rest.shift()!;
  if (sign === '.' && rest[0]?.kind === 'name') {
    return attribute('class', 'element', rest.shift()!.value);
  }
  const [name] = /^-?\d[\w-]*/.exec(textOf(rest)) ?? fail(`a name must follow "${sign}"`);
  const mend = sign === '#' ? `[id="${name}"]` : `[class~="${name}"]`;
  return fail(`a name cannot start with a digit; write ${mend}`);
}

function parseAttribute(rest: Token[]): Selector {
  skipNamespace(rest);
  const name = rest[0]?.kind === 'name' ? rest.shift()!.value : fail('a name must follow "["');
  skipSpaces(rest);
  if (!rest.length) return attribute(name, 'exists', '');
  const operator = rest[0]!.text === '=' ? '=' : textOf(rest.slice(0, 2));
  if (!Object.hasOwn(OPERATORS, operator)) unexpected(rest);
  rest.splice(0, operator.length);

  const [value, flag, ...more] = rest.filter(({ kind }) => kind !== 'space');
  const isValue = value?.kind === 'name' || value?.kind === 'string';
  const isFlag = !flag || (flag.kind === 'name' && /^[is]$/i.test(flag.value));
  if (!isValue || !isFlag || more.length) fail(`put the value of ${name} in quotes`);
  const ignoreCase = flag ? /i/i.test(flag.value) : null;
  return attribute(name, OPERATORS[operator]!, value.value, ignoreCase);
}

/** `rest` starts after the first colon. */
function parsePseudo(rest: Token[], enclosing: Enclosing): Selector {
  const colons = take(rest, ':') ? '::' : ':';
  const token = rest.shift();
  if (token?.kind !== 'name' && token?.kind !== 'function') fail(`a name must follow "${colons}"`);
  const name = token.value.toLowerCase();
  const form = token.kind === 'function' ? `${name}()` : name;
  const isElement = colons === '::' || OLD_PSEUDO_ELEMENTS.includes(form);
  const known = isElement ? PSEUDO_ELEMENTS : PSEUDO_CLASSES;
  if (!known.includes(form) && !VENDOR_PREFIX.test(name)) {
    const near = known.find((each) => each.replace('()', '') === name) ?? nearestName(form, known);
    const advice = near ? `did you mean ${colons}${near}?` : 'if it is new, put it inside :is()';
    fail(`browsers have no ${colons}${form}; ${advice}`);
  }
  if (isElement && enclosing.length) fail(`:${enclosing.at(-1)} cannot hold a pseudo-element`);
  if (isElement) return part('pseudo-element', { name, data: null });
  const data = token.kind === 'function' ? parseArgument(form, trim(token.inner), enclosing) : null;
  return part('pseudo', { name, data });
}

/** Checks the argument of any pseudo-class, and gives that of `:is()` and `:where()`. */
function parseArgument(form: string, rest: Token[], outer: Enclosing): Selector[][] | null {
  const enclosing = [...outer, form];
  if (form === 'is()' || form === 'where()') return parseForgivingList(rest, enclosing);
  if (!rest.length) fail(`:${form} needs an argument`);
  if (form === 'not()') {
    parseList(rest, enclosing);
  } else if (form === 'has()') {
    if (outer.includes(form)) fail(':has() cannot hold another :has()');
    for (const relative of splitAtCommas(rest)) {
      if (/^[>+~]$/.test(relative[0]?.text ?? '')) parseCombinator(relative);
      parseComplex(relative, enclosing);
    }
  } else if (form.startsWith('host')) {
    parseCompound(rest, enclosing);
    if (rest.length) fail(`:${form} takes a selector of one element`);
  } else if (form.startsWith('nth-')) {
    checkPosition(form, rest, outer);
  } else if (form === 'dir()' || form === 'state()') {
    if (rest.length > 1 || rest[0]!.kind !== 'name') fail(`:${form} takes one name`);
  } else if (form === 'lang()') {
    const isTag = (each: Token[]): boolean =>
      each.length === 1 && ['name', 'string'].includes(each[0]!.kind);
    if (!splitAtCommas(rest).every(isTag)) fail(':lang() takes languages, such as en-GB');
  }
  return null;
}

/** Browsers pass over a part that they cannot read. A newer one may read it, so it stays open. */
function parseForgivingList(tokens: Token[], enclosing: Enclosing): Selector[][] | null {
  try {
    return parseList(tokens, enclosing);
  } catch (error) {
    if (error instanceof SelectorError) return null;
    throw error;
  }
}

function checkPosition(form: string, tokens: Token[], enclosing: Enclosing): void {
  const of = tokens.findIndex(({ kind, value }) => kind === 'name' && /^of$/i.test(value));
  const hasFilter = of >= 0 && form.endsWith('child()');
  const position = trim(hasFilter ? tokens.slice(0, of) : tokens)
    .map(({ kind, value, text }) => (kind === 'name' ? value : text))
    .join('');
  if (!AN_PLUS_B.test(position)) fail(`:${form} takes a position, such as 2, odd or 2n+1`);
  if (hasFilter) parseList(tokens.slice(of + 1), enclosing);
}

/** `querySelector` knows only "any", `*|`, and "none", `|`. */
function skipNamespace(rest: Token[]): boolean {
  if (take(rest, '|')) return true;
  if (rest[1]?.text !== '|' || rest[2]?.text === '=') return false;
  if (rest[0]!.kind === 'name') fail(`querySelector knows no namespace ${rest[0]!.text}; write *|`);
  return take(rest, '*') && take(rest, '|');
}

function skipSpaces(rest: Token[]): boolean {
  const before = rest.length;
  while (rest[0]?.kind === 'space') rest.shift();
  return rest.length < before;
}

function take(rest: Token[], text: string): boolean {
  return rest[0]?.text === text && !!rest.shift();
}

function part(type: string, details: object = {}): Selector {
  return { type: type as SelectorType, namespace: null, ...details } as Selector;
}

function attribute(
  name: string,
  action: string,
  value: string,
  ignoreCase: boolean | null = null,
): Selector {
  return part('attribute', { name, action: action as AttributeAction, value, ignoreCase });
}

function textOf(tokens: readonly Token[]): string {
  return tokens.map(({ text }) => text).join('');
}

function unexpected([token]: readonly Token[]): never {
  return fail(token ? `"${token.text}" is out of place` : 'a part is missing');
}

function fail(reason: string): never {
  throw new SelectorError(reason);
}
