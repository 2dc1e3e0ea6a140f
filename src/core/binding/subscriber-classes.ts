import { prototypesOf } from '../support/classes.js';
import { isTyped, type Handler } from '../delivery/handler.js';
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

export interface SubscriberClasses {
  readonly unreadBinders: Set<SubscriberBinder>;
  /** What binders said, by prototype. */
  readonly declarations: WeakMap<object, Declarations>;
  /** By prototype. */
  subscriberClasses: WeakMap<object, SubscriberClass>;
}

/** Works out, once for each class, which handlers its instances have. */
export function subscriberClassOf(bus: SubscriberClasses, target: object): SubscriberClass {
  const prototype = (Object.getPrototypeOf(target) as object | null) ?? target;
  let found = bus.subscriberClasses.get(prototype);
  if (!found) bus.subscriberClasses.set(prototype, (found = resolve(bus, prototypesOf(target))));
  return found;
}

function resolve(bus: SubscriberClasses, chain: object[]): SubscriberClass {
  for (const binder of bus.unreadBinders) {
    binder.describe((type, bindings, extensions) =>
      bus.declarations.set(type.prototype, { bindings, extensions }),
    );
    bus.unreadBinders.delete(binder);
  }

  const className = chain[0]?.constructor?.name;
  const methods = new Map<string, Handler[]>();
  const allExtensions: Extension<never>[] = [];
  const generated: Decoration[] = [];
  // Bases first: their handlers subscribe first, and a decorated override replaces them.
  for (let depth = chain.length - 1; depth >= 0; depth--) {
    const prototype = chain[depth]!;
    const inline = inlineDeclarations(prototype);
    const { bindings = [], extensions = [] } =
      inline ??
      staticOf<Declarations>(prototype, ATTACHED) ??
      bus.declarations.get(prototype) ??
      {};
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
  const { method, kind = 'receive', options, accepts, expects, call, callAll } = binding;
  const tags = readTags(options.tag!);
  return {
    name,
    kind,
    tags,
    options: readReceiveOptions(options),
    accepts,
    expects,
    isTyped: isTyped(binding, tags),
    // The generated call passes what the base's method takes. An override may take more.
    takesEvent: isOverridden || call.length > 2,
    call: isOverridden
      ? (target: Methods, data, event) => target[method]!(data, event)
      : (binding.callUntested ?? call),
    // Binders from before `callAll` answer a refusal with `false`, as a method might.
    tryCall: callAll && (call as Handler['tryCall']),
    callAll,
    declaration: (prototype as Methods)[method] ?? binding,
  };
}
