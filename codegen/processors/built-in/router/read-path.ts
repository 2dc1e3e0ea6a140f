import type { PathParameter } from './found.js';

const PARAMETER = /^:([A-Za-z_]\w*)([?+*]?)$/;
const LITERAL = /^(?!\.\.?$)[^:?+*#%(){}\\\p{Cc}\p{Surrogate}\uFFFD-\uFFFF]+$/u;

/** The parameters of a path such as `/orders/:id`, or what is wrong with it. */
export function readPath(path: string): PathParameter[] | string {
  if (!path.startsWith('/')) return 'a path starts with "/"';
  const parts = path.replace(/\/$/, '').split('/').slice(1);
  const parameters: PathParameter[] = [];
  for (const [at, part] of parts.entries()) {
    const [, name, modifier] = PARAMETER.exec(part) ?? [];
    if (!name) {
      if (LITERAL.test(part)) continue;
      return `"${part}" cannot be a segment of a path; write plain text with no escapes, :name, or at the end :name?, :name+ or :name*`;
    }
    if (modifier && at < parts.length - 1) return `${part} must be the last segment`;
    if (parameters.some((other) => other.name === name)) return `the path has :${name} twice`;
    parameters.push({
      name,
      isOptional: modifier === '?' || modifier === '*',
      isRest: modifier === '+' || modifier === '*',
    });
  }
  return parameters;
}
