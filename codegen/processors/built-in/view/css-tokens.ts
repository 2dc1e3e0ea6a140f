/** A piece of CSS. Escapes are resolved, and brackets hold what stands between them. */
export interface Token {
  readonly kind: 'space' | 'name' | 'id' | 'string' | 'function' | 'brackets' | 'other';
  /** The name, the string's content, or else the character. */
  readonly value: string;
  /** As it was written; of a function or brackets, only the opening. */
  readonly text: string;
  readonly inner: Token[];
}

const ESCAPE = String.raw`\\(?:[\da-f]{1,6}[ \t\n]?|[^\n]|$)`;
const NAME = String.raw`(?:--|-?(?:[a-z_\x80-\uffff]|${ESCAPE}))(?:[\w\x80-\uffff-]|${ESCAPE})*`;
/** As in a browser, the end of the text also ends a comment, a string or brackets. */
const TOKEN = new RegExp(
  [
    String.raw`(?<comment>/\*[^]*?(?:\*/|$))`,
    String.raw`(?<space>[ \t\n])`,
    String.raw`(?<quote>["'])(?<string>(?:${ESCAPE}|\\\n|[^\\\n])*?)(?:\k<quote>|$)`,
    String.raw`(?<function>${NAME})\(`,
    `(?!-->)(?<name>${NAME})`,
    `#(?<id>${NAME})`,
    String.raw`(?<brackets>[[({])`,
    '(?<other>[^])',
  ].join('|'),
  'gi',
);
const KINDS = ['space', 'name', 'id', 'string', 'function', 'brackets', 'other'] as const;
const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };

export function tokenize(css: string): Token[] {
  const top: Token[] = [];
  const open: Token[] = [];
  const source = css.replace(/\r\n?|\f/g, '\n').replaceAll('\0', '\uFFFD');
  for (const { 0: text, groups } of source.matchAll(TOKEN)) {
    const kind = KINDS.find((each) => groups![each] !== undefined);
    if (!kind) continue;
    const parent = open.at(-1);
    if (parent && text === CLOSERS[parent.text.at(-1)!]) {
      open.pop();
      continue;
    }
    const token: Token = { kind, value: resolveEscapes(groups![kind]!), text, inner: [] };
    (parent?.inner ?? top).push(token);
    if (kind === 'function' || kind === 'brackets') open.push(token);
  }
  return top;
}

function resolveEscapes(text: string): string {
  return text.replace(/\\(?:([\da-f]{1,6})[ \t\n]?|\n|([^]))/gi, (_, hex?: string, other = '') => {
    if (!hex) return other as string;
    const point = parseInt(hex, 16);
    return point > 0 && point <= 0x10ffff ? String.fromCodePoint(point) : '\uFFFD';
  });
}

/** Without the spaces at both ends. */
export function trim(tokens: readonly Token[]): Token[] {
  const isSolid = tokens.map(({ kind }) => kind !== 'space');
  return tokens.slice(isSolid.indexOf(true), isSolid.lastIndexOf(true) + 1);
}

export function splitAtCommas(tokens: readonly Token[]): Token[][] {
  const parts: Token[][] = [[]];
  for (const token of tokens) {
    if (token.text === ',') parts.push([]);
    else parts.at(-1)!.push(token);
  }
  return parts.map(trim);
}
