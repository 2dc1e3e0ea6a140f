import { check } from '../../../core/internal.js';

/** A part of a route's path, between two slashes. */
export interface Segment {
  /** A `param` takes one segment of a URL, and a `rest` all that are left. */
  readonly kind: 'literal' | 'param' | 'rest';
  /** A literal's text, or a parameter's name. */
  readonly text: string;
  readonly optional: boolean;
}

const PARAMETER = /^:([A-Za-z_]\w*)([?+*]?)$/;
const LITERAL = /^(?!\.\.?$)[^:?+*#%(){}\\\p{Cc}]+$/u;

/** Reads a path such as `/orders/:id`. */
export function parsePattern(path: string): Segment[] {
  const name = `the path "${path}"`;
  check(path.startsWith('/'), name, 'one that starts with "/"');
  const parts = path.replace(/\/$/, '').split('/').slice(1);
  return parts.map((part, at) => {
    const [, parameter, modifier] = PARAMETER.exec(part) ?? [];
    if (!parameter) {
      check(LITERAL.test(part), `"${part}" in ${name}`, 'plain text or a :name');
      return { kind: 'literal', text: part, optional: false };
    }
    check(!modifier || at === parts.length - 1, `"${part}" in ${name}`, 'the last segment');
    return {
      kind: modifier === '+' || modifier === '*' ? 'rest' : 'param',
      text: parameter,
      optional: modifier === '?' || modifier === '*',
    };
  });
}
