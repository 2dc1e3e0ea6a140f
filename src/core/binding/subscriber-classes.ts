import { prototypesOf } from '../support/classes.js';
import { discriminantOf } from '../delivery/filter.js';
import { isDirect, isTyped, type Handler } from '../delivery/handler.js';
import { readReceiveOptions, readTags } from '../delivery/options.js';
import type { BusEvent } from '../event.js';
import { marksOf, unplacedMarks } from './marks.js';
import { findStale, type Decoration } from './stale.js';
import {
  ATTACHED,
  INLINE_BINDINGS,
  INLINE_EXTENSIONS,
  type Binding,
  type Extension,
  type SubscriberBinder,
} from './subscriber-binder.js';

/** What one class declares itself. */
interface Declarations {
  readonly bindings?: readonly Binding<never>[] | undefined;
  readonly extensions?: readonly Extension<never>[] | undefined;
}

/** What binding an instance of a class subscribes, inherited handlers included. */
export interface SubscriberClass {
  /** The handlers of each method: one for each of its decorators. */
  readonly methods: readonly (readonly Handler[])[];
  readonly extensions: readonly Extension<never>[];
}

/** Works out, once for each class, which handlers its instances have. */
export class SubscriberClasses {
  readonly #unreadBinders = new Set<SubscriberBinder>();
  /** What binders said, by prototype. */
  readonly #declarations = new WeakMap<object, Declarations>();
  /** By prototype. */
  #resolved = new WeakMap<object, SubscriberClass>();

  addBinder(binder: SubscriberBinder): void {
    this.#unreadBinders.add(binder);
    this.#resolved = new WeakMap();
  }

  of(target: object): SubscriberClass {
    const prototype = (Object.getPrototypeOf(target) as object | null) ?? target;
    let found = this.#resolved.get(prototype);
    if (found) return found;
    for (const binder of this.#unreadBinders) {
      binder.describe((type, bindings, extensions) =>
        this.#declarations.set(type.prototype, { bindings, extensions }),
      );
      this.#unreadBinders.delete(binder);
    }
    this.#resolved.set(prototype, (found = resolve(this.#declarations, prototypesOf(target))));
    return found;
  }
}

function resolve(declarations: WeakMap<object, Declarations>, chain: object[]): SubscriberClass {
  const className = chain[0]?.constructor?.name;
  const methods = new Map<string, Handler[]>();
  const allExtensions: Extension<never>[] = [];
  const generated: Decoration[] = [];
  // Bases first: their handlers subscribe first, and a decorated override replaces them.
  for (let depth = chain.length - 1; depth >= 0; depth--) {
    const prototype = chain[depth]!;
    const inline = inlineDeclarations(prototype);
    const { bindings = [], extensions = [] } =
      inline ?? staticOf<Declarations>(prototype, ATTACHED) ?? declarations.get(prototype) ?? {};
    allExtensions.push(...extensions);
    // Inline output removes the decorators that it can, and their marks with them.
    for (const each of [...bindings, ...extensions.flatMap(decorationsOf)]) {
      generated.push(inline ? { ...each, wrapped: true } : each);
    }
    for (const { method } of bindings) {
      const isOverridden = chain.slice(0, depth).some((heir) => Object.hasOwn(heir, method));
      const handlers = bindings
        .filter((binding) => binding.method === method)
        .map((binding) => toHandler(binding, `${className}.${method}`, prototype, isOverridden));
      // A #private method overrides nothing, whatever its name.
      methods.set(method.startsWith('#') ? depth + method : method, handlers);
    }
  }

  const stale = findStale(chain.flatMap(marksOf), generated);
  if (stale) {
    throw new Error(
      `apollo-rxbus: missing or stale binder for ${className}.${stale.method}: run "npx apollo-rxbus generate" and call init() before bind()`,
    );
  }
  return { methods: [...methods.values()], extensions: allExtensions };
}

/** A static member that a prototype's class has itself. */
function staticOf<T>({ constructor: type }: object, name: string): T | undefined {
  return type && (Object.getOwnPropertyDescriptor(type, name)?.value as T | undefined);
}

function inlineDeclarations(prototype: object): Declarations | undefined {
  const [bindings, extensions] = [INLINE_BINDINGS, INLINE_EXTENSIONS].map((name) =>
    staticOf<() => never[]>(prototype, name)?.call(prototype.constructor),
  );
  return (bindings ?? extensions) && { bindings, extensions };
}

function decorationsOf({ name, members }: Extension<never>): Decoration[] {
  // A base's constructor may bind before a subclass's fields have placed their marks.
  const unplaced = [...unplacedMarks()].map((mark) => mark.method);
  return members.map((method) => ({
    method,
    kind: name,
    options: {},
    wrapped: unplaced.includes(method),
  }));
}

type Methods = Record<string, (data: unknown, event: BusEvent) => unknown>;

function toHandler(
  binding: Binding<never>,
  name: string,
  prototype: object,
  isOverridden: boolean,
): Handler {
  const { method, kind = 'receive', options, accepts, expects, callUntested } = binding;
  const tags = readTags(options.tag!);
  const settings = readReceiveOptions(options);
  // The generated call passes what the base's method takes. An override may take more.
  const count = isOverridden ? 2 : binding.call.length - 1;
  const callByName = (target: Methods, ...given: [unknown, BusEvent]): unknown =>
    target[method]!(...(given.slice(0, count) as typeof given));
  const call = isOverridden ? callByName : (callUntested ?? binding.call);
  return {
    name,
    method,
    kind,
    tags,
    options: settings,
    accepts,
    expects,
    // One that has turned its filter off may well be the taker that the sender meant.
    isTyped: isTyped(binding, tags) || settings.filter === false,
    discriminant: discriminantOf(binding),
    takesEvent: count > 1,
    isDirect: isDirect(settings),
    call,
    // An older binder's `call` would test the payload itself.
    callUnfiltered: method.startsWith('#') ? call : callByName,
    declaration: (prototype as Methods)[method] ?? binding,
  };
}
