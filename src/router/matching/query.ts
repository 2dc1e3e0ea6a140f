/**
 * The decoded values that a query gives `name`. Unlike `URLSearchParams`, it throws a `URIError`
 * for a broken escape instead of changing the text, and it leaves other names' values unread.
 */
export function valuesIn(query: string, name: string): string[] {
  const values: string[] = [];
  for (let start = 0; start < query.length;) {
    const end = indexOrEnd(query, '&', start);
    const pair = query.slice(start, end);
    const equals = indexOrEnd(pair, '=', 0);
    if (decode(pair.slice(0, equals)) === name) values.push(decode(pair.slice(equals + 1)));
    start = end + 1;
  }
  return values;
}

export function indexOrEnd(text: string, character: string, start: number): number {
  const index = text.indexOf(character, start);
  return index < 0 ? text.length : index;
}

function decode(text: string): string {
  const spaced = text.includes('+') ? text.replaceAll('+', ' ') : text;
  return spaced.includes('%') ? decodeURIComponent(spaced) : spaced;
}
