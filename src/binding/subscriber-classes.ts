import { prototypesOf } from '../classes.js';
import type { Handler } from '../delivery/handler.js';
import { readReceiveOptions, readTags } from '../delivery/options.js';
import type { BusEvent } from '../event.js';
import { marksOf } from './marks.js';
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
  readonly bindings?: readonly Binding<never>[];
  readonly extensions?: readonly Extension<never>[];
}

/** What binding an instance of a class subscribes, inherited handlers included. */
export interface SubscriberClass {
  /** The handlers of each method: one for each of its decorators. */
  readonly methods: readonly (readonly Handler[])[];
  readonly extensions: readonly Extension<never>[];
}

/** Works out, once for each class, which handlers its instances have. */
export class SubscriberClasses {
  readonly #unread = new Set<SubscriberBinder>();
  /** What binders said, by prototype. */
  readonly #declared = new WeakMap<object, Declarations>();
  #resolved = new WeakMap<object, SubscriberClass>();

  addBinder(binder: SubscriberBinder): void {
    this.#unread.add(binder);
    this.#resolved = new WeakMap();
  }

  of(target: object): SubscriberClass {
    const prototype = (Object.getPrototypeOf(target) as object | null) ?? target;
    let found = this.#resolved.get(prototype);
    if (!found) this.#resolved.set(prototype, (found = this.#resolve(prototypesOf(target))));
    return found;
  }

  #resolve(chain: object[]): SubscriberClass {
    for (const binder of this.#unread) {
      binder.describe((type, bindings, extensions = []) =>
        this.#declared.set(type.prototype, { bindings, extensions }),
      );
      this.#unread.delete(binder);
    }

    const className = chain[0]?.constructor?.name;
    const methods = new Map<string, Handler[]>();
    const extensions: Extension<never>[] = [];
    const generated: Decoration[] = [];
    // Bases first: their handlers subscribe first, and a decorated override replaces them.
    for (let depth = chain.length - 1; depth >= 0; depth--) {
      const prototype = chain[depth]!;
      const inline = inlineDeclarations(prototype);
      const declared = inline ?? staticOf(prototype, ATTACHED) ?? this.#declared.get(prototype);
      const own = { bindings: [], extensions: [], ...declared };
      const decorations = [...own.bindings, ...own.extensions.flatMap(decorationsOf)];
      // Inline output removes the decorators that it can, and their marks with them.
      generated.push(...decorations.map((each) => (inline ? { ...each, wrapped: true } : each)));
      extensions.push(...own.extensions);
      for (const { method } of own.bindings) {
        const isOverridden = chain.slice(0, depth).some((heir) => Object.hasOwn(heir, method));
        const handlers = own.bindings
          .filter((binding) => binding.method === method)
          .map((binding) => toHandler(binding, `${className}.${method}`, prototype, isOverridden));
        // A #private method overrides nothing, whatever its name.
        methods.set(method.startsWith('#') ? depth + method : method, handlers);
      }
    }

    const stale = findStale(chain.flatMap(marksOf), generated);
    if (stale !== undefined) {
      throw new Error(
        `apollo-rxbus: missing or stale binder for ${className}.${stale}: run "npx apollo-rxbus generate" and call init()`,
      );
    }
    return { methods: [...methods.values()], extensions };
  }
}

/** A static member that a prototype's class has itself. */
function staticOf<T = Declarations>({ constructor: type }: object, name: string): T | undefined {
  return type && (Object.getOwnPropertyDescriptor(type, name)?.value as T | undefined);
}

function inlineDeclarations(prototype: object): Declarations | undefined {
  const [bindings, extensions] = [INLINE_BINDINGS, INLINE_EXTENSIONS].map((name) =>
    staticOf<() => never[]>(prototype, name)?.call(prototype.constructor),
  );
  return (bindings ?? extensions) && { bindings: bindings ?? [], extensions: extensions ?? [] };
}

function decorationsOf({ name, members }: Extension<never>): Decoration[] {
  return members.map((method) => ({ method, kind: name, options: {} }));
}

type Methods = Record<string, (data: unknown, event: BusEvent) => unknown>;

function toHandler(
  binding: Binding<never>,
  name: string,
  owner: object,
  isOverridden: boolean,
): Handler {
  const { method, kind = 'receive', accepts, expects, call, callUntested = call } = binding;
  const tags = readTags(binding.options.tag!);
  return {
    name,
    kind,
    tags,
    options: readReceiveOptions(binding.options),
    filter: accepts && { accepts, expects },
    isTyped: accepts !== undefined && !tags.includes('**'),
    // The generated call passes what the base's method takes. An override may take more.
    takesEvent: isOverridden || call.length > 2,
    call: isOverridden
      ? (target: Methods, data, event) => target[method]!(data, event)
      : callUntested,
    callAll: binding.callAll,
    declaration: { owner, member: method },
  };
}
