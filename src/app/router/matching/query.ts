import { decode, hasBrokenEscape, indexOrEnd } from './text.js';

const ENCODED = /[+%]/;

/** Not `URLSearchParams`, which is slow, and changes the text of a broken escape in silence. */
export class Query {
  readonly #names: string[] = [];
  /** Decoded only when a page asks, so that somebody else's broken value does no harm. */
  readonly #values: string[] = [];
  readonly #isEncoded: boolean;

  constructor(text: string) {
    this.#isEncoded = ENCODED.test(text);
    for (let start = 0; start < text.length;) {
      const end = indexOrEnd(text, '&', start);
      const pair = text.slice(start, end);
      const equals = indexOrEnd(pair, '=', 0);
      const name = pair.slice(0, equals);
      this.#names.push(this.#isEncoded && hasBrokenEscape(name) ? name : this.#decode(name));
      this.#values.push(pair.slice(equals + 1));
      start = end + 1;
    }
  }

  first(name: string): string | undefined {
    const at = this.#names.indexOf(name);
    return at < 0 ? undefined : this.#decode(this.#values[at]!);
  }

  all(name: string): string[] | undefined {
    const values = this.#values.filter((_, at) => this.#names[at] === name);
    return values.length ? values.map((value) => this.#decode(value)) : undefined;
  }

  #decode(text: string): string {
    return this.#isEncoded ? decode(text.replaceAll('+', ' ')) : text;
  }
}
