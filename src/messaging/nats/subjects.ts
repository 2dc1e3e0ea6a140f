// A server drops a client whose protocol line passes 4 KiB, so long tags are cut to these sizes.
const MAX_TOKENS = 24;
const MAX_TOKEN_LENGTH = 64;

/** NATS has `>` only at the end, so a `**` elsewhere is spelt out for tags up to this long. */
const SPELT_OUT = 8;

/** A subject with wildcards, as its tokens. */
type Filter = readonly string[];

/** The tag as subject tokens that are also a valid KV key. None of it acts as syntax. */
export function subjectOf(tag: string): string {
  const segments = tag.split('.');
  const tokens = segments.slice(0, MAX_TOKENS).map(tokenOf);
  if (segments.length > MAX_TOKENS) tokens.push(`==${hash(segments.slice(MAX_TOKENS).join('.'))}`);
  return tokens.join('.');
}

/** Subjects that between them match the patterns' tags and little else. They may overlap. */
export function narrowFilters(patterns: readonly string[]): string[] {
  const distinct = spelledOutFilters(patterns);
  const isCovered = (subject: string): boolean =>
    distinct.some((other) => other !== subject && covers(other.split('.'), subject.split('.')));
  return distinct.filter((subject) => !isCovered(subject));
}

/** The same, without the work of leaving out those that another covers. */
export function spelledOutFilters(patterns: readonly string[]): string[] {
  const filters = patterns.flatMap((pattern) => spellOut(pattern.split('.')));
  return [...new Set(filters.map(textOf))];
}

/** Subjects that match the patterns' tags and do not overlap, as JetStream requires. */
export function disjointFilters(patterns: readonly string[]): string[] {
  return mergeOverlapping(patterns.map((pattern) => textOf(filterOf(pattern.split('.')))));
}

/** Puts one wider subject in place of any that overlap, or that one consumer cannot have both of. */
export function mergeOverlapping(subjects: readonly string[]): string[] {
  let filters: Filter[] = [];
  for (let filter of subjects.map(tokensOf)) {
    for (let other; (other = filters.find((known) => clash(known, filter)));) {
      filters = filters.filter((known) => known !== other);
      filter = merge(other, filter);
    }
    filters.push(filter);
  }
  return filters.map(textOf);
}

/** The narrowest one subject that covers them all. */
export function mergeAll(subjects: readonly string[]): string {
  return textOf(subjects.map(tokensOf).reduce(merge));
}

export function coversAll(wide: readonly string[], narrow: readonly string[]): boolean {
  const filters = wide.map(tokensOf);
  return narrow.map(tokensOf).every((one) => filters.some((filter) => covers(filter, one)));
}

/** Subjects that match just what both lists match. */
export function intersections(some: readonly string[], others: readonly string[]): string[] {
  const filters = others.map(tokensOf);
  const common = some.map(tokensOf).flatMap((one) => filters.map((other) => intersect(one, other)));
  return common.filter((filter) => !!filter).map(textOf);
}

export function hasWildcard(subject: string): boolean {
  return /[*>]/.test(subject);
}

function tokensOf(subject: string): Filter {
  return subject.split('.');
}

function textOf(filter: Filter): string {
  return filter.join('.');
}

function tokenOf(segment: string): string {
  const escape = (unit: string): string => `=${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const token = segment.replace(/[^\w-]/g, escape) || '=';
  return token.length > MAX_TOKEN_LENGTH ? `==${hash(segment)}` : token;
}

/** 64-bit FNV-1a over UTF-16 code units. */
function hash(text: string): string {
  let sum = 0xcbf29ce484222325n;
  for (let i = 0; i < text.length; i++) {
    sum = BigInt.asUintN(64, (sum ^ BigInt(text.charCodeAt(i))) * 0x100000001b3n);
  }
  return sum.toString(16).padStart(16, '0');
}

function filterOf(segments: readonly string[]): Filter {
  const end = segments.findIndex((segment, i) => segment === '**' || i === MAX_TOKENS);
  const head = end < 0 ? segments : segments.slice(0, end);
  const tokens = head.map((segment) => (segment === '*' ? '*' : tokenOf(segment)));
  return end < 0 ? tokens : [...tokens, '>'];
}

function spellOut(segments: readonly string[]): Filter[] {
  const at = segments.indexOf('**');
  if (at < 0 || at === segments.length - 1 || segments.length > SPELT_OUT) {
    return [filterOf(segments)];
  }
  const [head, tail] = [segments.slice(0, at), segments.slice(at + 1)];
  const stars = (count: number): string[] => Array<string>(count).fill('*');
  const filters = [filterOf([...head, ...stars(SPELT_OUT - at), '**'])];
  for (let count = 1; segments.length - 1 + count <= SPELT_OUT; count++) {
    filters.push(...spellOut([...head, ...stars(count), ...tail]));
  }
  return filters;
}

function covers([a, ...restA]: Filter, [b, ...restB]: Filter): boolean {
  if (a === undefined || b === undefined) return a === b;
  return a === '>' || ((a === b || (a === '*' && b !== '>')) && covers(restA, restB));
}

function intersect(one: Filter, other: Filter): Filter | undefined {
  const common: string[] = [];
  for (let at = 0; at < one.length && at < other.length; at++) {
    const [a, b] = [one[at]!, other[at]!];
    if (a === '>' || b === '>') return [...common, ...(a === '>' ? other : one).slice(at)];
    if (a !== b && a !== '*' && b !== '*') return undefined;
    common.push(a === '*' ? b : a);
  }
  return one.length === other.length ? common : undefined;
}

/**
 * Of `a.*` and `a.b.c`, which first differ where one has a wildcard, nats-server 2.10.27 follows
 * only that one, and skips the other's messages for good.
 */
function clash(one: Filter, other: Filter): boolean {
  const at = one.findIndex((token, i) => token !== other[i]);
  const forksAtWildcard = !!one[at] && !!other[at] && (one[at] === '*' || other[at] === '*');
  return forksAtWildcard || !!intersect(one, other);
}

function merge([a, ...restA]: Filter, [b, ...restB]: Filter): Filter {
  // `>` takes at least one token, so it has to stand where the shorter filter has its last.
  if (a === '>' || b === '>' || !restA.length !== !restB.length) return ['>'];
  const token = a === b ? a! : '*';
  return restA.length ? [token, ...merge(restA, restB)] : [token];
}
