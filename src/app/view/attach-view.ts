import type { SubscriptionBinder } from '../../core/index.js';
import { check, type ExtensionContext } from '../../core/internal.js';
import type { FieldBinding, HandlerBinding } from './bindings.js';
import { defineField } from './fields.js';
import { isGlobal, startHandler } from './handlers.js';
import { claim, isRoot, type Root } from './roots.js';

type Binding = FieldBinding | HandlerBinding;

/** What one `bind` has done so far. Each class of the object adds to it, bases first. */
interface Progress {
  readonly handlers: { readonly method: string; readonly stop: () => void }[];
  readonly restoreFields: (() => void)[];
}

const progressOf = /* @__PURE__ */ new WeakMap<SubscriptionBinder, Progress>();

/**
 * Generated code calls this, during `bind`, with what one class declares.
 *
 * @example
 * // Your own code only binds. That calls attachView for a class with view decorators.
 * bus.bind(new Cart(), { root: document.body });
 */
export function attachView(
  target: object,
  context: ExtensionContext,
  bindings: readonly Binding[],
): void {
  const { binder } = context;
  const progress = progressOf.get(binder) ?? { handlers: [], restoreFields: [] };
  progressOf.set(binder, progress);
  try {
    attach(target, context, bindings, progress);
  } catch (error) {
    // `unbind` leaves the fields as they are, for a handler that is still at work.
    for (const restore of progress.restoreFields.reverse()) restore();
    throw error;
  }
}

function attach(
  target: object,
  context: ExtensionContext,
  bindings: readonly Binding[],
  progress: Progress,
): void {
  const { binder } = context;
  const className = target.constructor.name;
  const root = findRoot(target, context.root, bindings);
  if (root) binder.add(claim(root));

  // A decorated override replaces its base's handlers. A #private method overrides nothing.
  const names = bindings.map(nameOf);
  for (const { method, stop } of progress.handlers) {
    if (names.includes(method) && !method.startsWith('#')) stop();
  }

  for (const binding of bindings) {
    const name = `${className}.${nameOf(binding)}`;
    if (root && binding.selector) checkSelector(root, binding.selector, name);
    if ('field' in binding) {
      const define = (): (() => void) => defineField(target, name, root!, binding);
      progress.restoreFields.push(define());
      // If a base's constructor is binding, the field is about to be declared over ours.
      queueMicrotask(() => binder.closed || define());
    } else {
      const stop = startHandler(target, name, root, binding, context);
      progress.handlers.push({ method: binding.method, stop });
      binder.add(stop);
    }
  }
}

function nameOf(binding: Binding): string {
  return 'field' in binding ? binding.field : binding.method;
}

/** Only a class that listens to nothing but the window and the document can do without one. */
function findRoot(target: object, given: unknown, bindings: readonly Binding[]): Root | undefined {
  const root = given === undefined ? target : given;
  if (isRoot(root)) return root;
  check(
    given === undefined && bindings.every((each) => 'method' in each && isGlobal(each.selector)),
    `the root of ${target.constructor.name}`,
    'an element, a shadow root or a document: bind(object, { root })',
  );
  return undefined;
}

/** Otherwise it would throw at the first event or read, far from its cause. */
function checkSelector(root: Root, selector: string, name: string): void {
  try {
    (root.ownerDocument ?? root).createDocumentFragment().querySelector(selector);
  } catch {
    check(false, `the selector "${selector}" of ${name}`, 'valid CSS');
  }
}
