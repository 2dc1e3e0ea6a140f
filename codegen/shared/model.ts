import type { Location } from './diagnostic.js';

// What scanning finds, as plain data. Paths are absolute, with forward slashes.

export interface Model {
  /** The project's modules that use our decorators, sorted by path. */
  readonly modules: readonly SubscriberModule[];
  /**
   * The subclasses in which an inherited receiver takes another type. Each has only the handlers
   * of those methods, and may also be among the classes of a module.
   */
  readonly heirs: readonly SubscriberClass[];
}

export interface SubscriberModule {
  readonly file: string;
  /** In the order in which they start. A class may lie inside another. */
  readonly classes: readonly SubscriberClass[];
  /** The other files that its bindings rely on: constants, payload types, re-exports. */
  readonly dependencies: readonly string[];
}

/** Offsets into the module's text, in UTF-16 code units. `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface SubscriberClass {
  /** Missing for an anonymous class. */
  readonly name: string | undefined;
  readonly location: Location;
  /** From the opening brace to just after the closing one. */
  readonly body: Span;
  /** Missing if no other module can import the class. */
  readonly exported: Export | undefined;
  /** Whether its name alone is the type of its instances; not so if generic or an expression. */
  readonly isPlainType: boolean;
  /** One for each of our decorators, in source order. */
  readonly handlers: readonly Handler[];
}

export interface Handler {
  /** Names its `HandlerKind`. */
  readonly kind: 'receive' | 'respond';
  /** With its `#` if it has one. */
  readonly method: string;
  readonly access: 'public' | 'protected' | 'private' | '#private';
  /** Where the decorator stands. */
  readonly location: Location;
  /** The decorator, from its `@`. */
  readonly decorator: Span;
  /** Whether the decorator also applies other libraries' decorators, and so has to stay. */
  readonly isCombined: boolean;
  readonly options: HandlerOptions;
  /** The classes whose `name` is a tag. The binding reads it too, since a minifier may change it. */
  readonly namedAfter: readonly ClassReference[];
  /** 1 with `data`, 2 with `event` as well. */
  readonly parameterCount: number;
  /** Whether other modules see the method as it is written: not so if overloaded or optional. */
  readonly isSignatureVisible: boolean;
  /** Whether the compiler may refuse a plain call, as for a `this` parameter. */
  readonly needsCast: boolean;
  /** Whether the method or its class also has another library's decorator. */
  readonly wrapped: boolean;
  /** Where those decorators start, if there are any. */
  readonly wrappedAt?: readonly number[];
  readonly payload: Payload;
  /** The method's return type, if it is written and another module can repeat it. */
  readonly resultType: TypeText | undefined;
  /** Set for a handler of an heir, whose `location` and `decorator` lie in the module of a base. */
  readonly inherited?: Inherited;
}

/** Empty for a handler with no filter, which an heir repeats as it is. */
export interface Inherited {
  /** The type that the method takes in the heir. */
  readonly typeName?: string;
  /** Whether that lets in payloads that the base's type does not. */
  readonly isWider?: boolean;
}

export type Tag = string | ClassReference;

/** The decorator's arguments. An option that was not given is missing. */
export interface HandlerOptions {
  readonly tags: readonly Tag[];
  readonly type?: string;
  readonly observeOn?: string;
  readonly subscribeOn?: string;
  readonly priority?: number;
  readonly take?: number;
  readonly backpressure?: string;
  readonly isolated?: boolean;
  readonly mismatch?: string;
  readonly filter?: boolean;
  readonly detached?: boolean;
  readonly durable?: string;
}

/** What the method's first parameter takes. */
export interface Payload {
  /** A payload must pass one of these. Missing, every payload is accepted. */
  readonly filter: readonly Test[] | undefined;
  /** Whether the type says anything: not so for `unknown`, `any` or no parameter. */
  readonly isTyped: boolean;
  /** The type's name, if it is written as one. */
  readonly name: string | undefined;
  /** The type, if it is written and another module can repeat it. */
  readonly type: TypeText | undefined;
}

/** The source of a type, with each name that needs an import in a piece of its own. */
export type TypeText = readonly (string | Export)[];

export type Literal = string | number | boolean | null | undefined;

export type Test =
  | {
      readonly kind: 'typeof';
      readonly type: 'string' | 'number' | 'boolean' | 'bigint' | 'symbol' | 'function';
    }
  | { readonly kind: 'literal'; readonly value: Literal }
  | { readonly kind: 'array' }
  | { readonly kind: 'instance'; readonly of: ClassReference }
  | ShapeTest;

/** An object or a function with these members. */
export interface ShapeTest {
  readonly kind: 'shape';
  readonly members: readonly ShapeMember[];
  readonly rejectsArrays: boolean;
}

export interface ShapeMember {
  readonly key: string;
  /** For a discriminant, its values. With `undefined` among them, the key may be missing. */
  readonly values: readonly Literal[] | undefined;
}

/** How another module gets at a declaration. */
export interface Export {
  /** The module that exports it. */
  readonly file: string;
  /** Set if the module belongs to another package, and is imported by this name. */
  readonly specifier: string | undefined;
  /** The export's name, which may be `default`, then the way through any namespaces. */
  readonly path: readonly string[];
}

/** A class that is a tag or a payload. */
export interface ClassReference {
  readonly name: string;
  /** The file that declares it, and where. Together they tell classes apart. */
  readonly file: string;
  readonly position: number;
  readonly exported: Export | undefined;
  /** Missing if the subscriber's module has no name for it, as when a type alias hides it. */
  readonly naming: Naming | undefined;
}

/** How the subscriber's module names a class. */
export type Naming =
  /** `expression` gives the class at run time, inside the subscriber's class body. */
  | { readonly kind: 'local' | 'import'; readonly expression: string }
  /** Such as `Date`. One that is not `universal`, such as `File`, may be missing at run time. */
  | { readonly kind: 'global'; readonly expression: string; readonly universal: boolean }
  /** By `import type`. The module that `specifier` names there exports the value at `path`. */
  | { readonly kind: 'type-import'; readonly specifier: string; readonly path: readonly string[] };

/** The classes that a handler's binding has to name at run time. */
export function classesOf({ options, namedAfter, payload }: Handler): ClassReference[] {
  return [
    ...options.tags.filter((tag) => typeof tag !== 'string'),
    ...namedAfter,
    ...(payload.filter ?? []).flatMap((test) => (test.kind === 'instance' ? [test.of] : [])),
  ];
}

/** Whether a receiver's tag has a `*` or `**` segment. */
export function isPattern(tag: string): boolean {
  return tag.split('.').some((segment) => segment === '*' || segment === '**');
}
