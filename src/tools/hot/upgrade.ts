import type { Binding, INLINE_BINDINGS as CORE_NAME } from '../../core/internal.js';
import { classesOf, type Class, type Versions } from './versions.js';

// Not imported: the dev server serves this folder unbundled, and would load a second core.
const INLINE_BINDINGS: typeof CORE_NAME = 'apollo-rxbus:1';

/** Native, or as TypeScript, esbuild, Oxc and Babel lower them. */
const PRIVATE_MEMBER = /\.#[\p{ID_Start}$_]|_(?:classPrivate|private(?:Add|Get)|assertClassBrand)/u;

export function bindingsOf(type: Class): readonly Binding<never>[] {
  const describe = Object.getOwnPropertyDescriptor(type, INLINE_BINDINGS)?.value as
    (() => readonly Binding<never>[]) | undefined;
  return describe?.call(type) ?? [];
}

/** Moves an object to the latest versions of its classes. If it cannot, it says why. */
export function upgrade(target: object, versions: Versions): string | undefined {
  const classes = classesOf(target);
  const at = classes.findIndex((type) => versions.latestOf(type) !== type);
  if (at < 0) return undefined;
  const latest = versions.latestOf(classes[at]!);
  if (!latest) return 'its class is gone, or is declared inside a function';

  const before = classes.slice(at);
  const after = [latest, ...classesOf(latest.prototype)];
  const added = after.filter((type) => !before.includes(type));
  const removed = before.filter((type) => !after.includes(type));
  if (added.some((type) => PRIVATE_MEMBER.test(sourceOf(type)))) return 'it has #private members';
  if (added.map(stateOf).join('') !== removed.map(stateOf).join('')) {
    return 'its fields or its constructor changed';
  }
  // A subclass whose module did not run again is put on the new base.
  const subclass = classes[at - 1];
  if (!Reflect.setPrototypeOf(subclass?.prototype ?? target, latest.prototype))
    return 'it is frozen';
  if (subclass) Reflect.setPrototypeOf(subclass, latest);
  return upgrade(target, versions);
}

/** The code that sets an instance up: the source of a class without its methods and comments. */
function stateOf(type: Class): string {
  let source = sourceOf(type);
  const members = [type.prototype, type].flatMap((holder) =>
    Reflect.ownKeys(holder).map((key) => Reflect.getOwnPropertyDescriptor(holder, key)!),
  );
  const methods = members
    .flatMap((member): unknown[] => Object.values(member))
    .filter((value) => typeof value === 'function' && value !== type);
  // Longest first, since a short method's text may also stand inside a long one.
  for (const method of methods.map(sourceOf).sort((a, b) => b.length - a.length)) {
    source = source.replace(method, '');
  }
  return source.replace(/^[ \t]*(?:\/\/.*|\/\*[^]*?\*\/)/gm, '').replace(/\bstatic\b|[\s;]/g, '');
}

export function sourceOf(code: unknown): string {
  return Function.prototype.toString.call(code);
}
