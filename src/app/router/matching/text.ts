export function indexOrEnd(text: string, character: string, start: number): number {
  const index = text.indexOf(character, start);
  return index < 0 ? text.length : index;
}

/** Throws a `URIError` for a broken escape. */
export function decode(text: string): string {
  return text.includes('%') ? decodeURIComponent(text) : text;
}

export function hasBrokenEscape(text: string): boolean {
  try {
    decode(text);
    return false;
  } catch {
    return true;
  }
}
