import type { FieldBinding } from './bindings.js';
import { findAll, type Root } from './roots.js';

/** Makes a field query the root at each read. Gives the function that puts the old field back. */
export function defineField(
  target: object,
  name: string,
  root: Root,
  binding: FieldBinding,
): () => void {
  const { field } = binding;
  const before = Object.getOwnPropertyDescriptor(target, field);
  Object.defineProperty(target, field, {
    get: () => read(name, root, binding),
    configurable: true,
    // Logging or copying the object must not throw for a missing element.
    enumerable: false,
  });
  return () => {
    if (before) Object.defineProperty(target, field, before);
    else Reflect.deleteProperty(target, field);
  };
}

function read(name: string, root: Root, { selector, find }: FieldBinding): unknown {
  const elements = findAll(root, selector);
  if (find === 'all') return elements;
  if (find === 'nullable') return elements[0] ?? null;
  if (find === 'optional' || elements[0]) return elements[0];
  throw new Error(`apollo-rxbus: ${name} finds no "${selector}" among its root's own elements`);
}
