import type { Mismatch } from '../../../src/core/index.js';
import type { Location } from '../../shared/diagnostic.js';
import type { Literal, Test } from '../../shared/model.js';

// Who sends and receives what, with no compiler nodes in it. Paths are absolute, with forward slashes.

export interface Flow {
  /** The tsconfig's folder. */
  readonly folder: string;
  /** By file and position. */
  readonly uses: readonly Use[];
  /** The classes that have `@Receive` or `@Respond` methods of their own. */
  readonly subscribers: readonly Subscriber[];
  /** The project's classes and those that it receives, by id. */
  readonly classes: ReadonlyMap<string, ClassInfo>;
  readonly routes: readonly Route[];
  readonly ignores: readonly Ignore[];
  /** The tags whose payloads the compiler checks. */
  readonly typedTags: ReadonlySet<string>;
  /** What the project's buses may do with a near miss. */
  readonly mismatches: readonly Mismatch[];
  /** Whether one of them may have `filter: false`. */
  readonly mayNotFilter: boolean;
  /** Whether the project uses `ApolloModule`, which binds what Nest's modules list. */
  readonly usesNest: boolean;
  /** Whether the project makes or gets more than one bus. */
  readonly hasSeveralBuses: boolean;
  /** The thread names that the project may give a scheduler. Their handlers do not run inline. */
  readonly scheduledThreads: readonly string[];
}

export interface Site extends Location {
  /** Where the call or the class starts, which may be above `line`. */
  readonly firstLine: number;
}

export interface ClassInfo {
  readonly id: string;
  readonly name: string;
  readonly file: string;
  /** Its own id, then those of its base classes. */
  readonly lineage: readonly string[];
  /** The classes that it or a base names after `implements`. */
  readonly implemented: readonly string[];
  /** Whether its instances have a member of this name. */
  readonly hasMember: (key: string) => boolean;
}

export type FlowTag =
  | { readonly kind: 'name'; readonly text: string }
  /** A receiver's tag with `*` or `**`. */
  | { readonly kind: 'pattern'; readonly text: string }
  /** Two or more known pieces, with any text between them. */
  | { readonly kind: 'dynamic'; readonly parts: readonly string[] }
  | ClassTag;

export type ClassTag =
  | { readonly kind: 'class'; readonly type: ClassInfo; readonly orSubclass: boolean }
  /** Any class whose instances have these members. */
  | { readonly kind: 'dynamic-class'; readonly keys: readonly string[] };

/** To `read` is to ask for a sticky value. For `bind` and `unbind`, the tags are the object's class. */
export type Role =
  'send' | 'receive' | 'read' | 'request' | 'respond' | 'bridge' | 'store' | 'bind' | 'unbind';

/** One call or decorator. A call inside a wrapper is one use for each call of the wrapper. */
export interface Use {
  readonly role: Role;
  /** As the user knows it: `sendSticky`, `@Receive`, `useSticky`. */
  readonly via: string;
  readonly site: Site;
  readonly owner: Owner;
  /** For a send or a request: the handlers that call its owner, also by way of other functions. */
  readonly calledBy: readonly Owner[];
  /** Empty for `reset`, which unbinds everything. */
  readonly tags: readonly FlowTag[];
  /** Set if its tags need no partner. A static member's may not, if subclasses override it. */
  readonly mayHaveUnusedTags?: boolean;
  /** Whether it stores a sticky value, or asks for one. */
  readonly isSticky: boolean;
  /** Set if it may be no use of a bus, or is in a library. It is a partner, but gets no warning. */
  readonly isUnconfirmed?: boolean;
  /** Two uses with the same text are on the same bus. Missing if unknown. */
  readonly bus?: string | undefined;
  /** For a decorator: the class of its method. */
  readonly subscriber?: ClassInfo | undefined;
  readonly payload?: Payload | undefined;
  /** Missing if every payload is accepted. */
  readonly accepts?: AcceptedType | undefined;
  /** Whether the bus tests the payload. It does not for a function or a responder. */
  readonly hasFilter?: boolean;
  /** A receiver's own option. */
  readonly mismatch?: string | undefined;
  /** Whether the bus's option `filter` decides if its parameter's type refuses anything. */
  readonly filtersAsBusSays?: boolean;
  /** The name of a durable receiver. */
  readonly durable?: string | undefined;
  /** For a receiver that no `take` or `backpressure` limits: its thread name, if an inline one. */
  readonly inlineThread?: string | undefined;
  /** For such a receiver: the sends that each call of it makes. */
  readonly alwaysSends?: readonly Use[];
  /** Where its binder is thrown away with nothing to end it. */
  readonly droppedAt?: Site | undefined;
  /** The object without `as const` that gives it its tag, and so the type `string`. */
  readonly widenedBy?: TagsObject | undefined;
}

export interface TagsObject {
  readonly name: string;
  readonly site: Site;
  /** Whether its variable has a type annotation, which would override `as const`. */
  readonly isAnnotated: boolean;
}

/** The function that holds a send, or that handles an event. */
export interface Owner {
  /** `Cart.add`, `main`, or the file's name for top-level code. */
  readonly name: string;
  readonly location: Location;
}

export interface Payload {
  /** Worked out on demand, since only a message needs it. */
  readonly typeName: () => string;
  /** It is one of these. */
  readonly values: readonly Value[];
}

export type Value =
  | { readonly kind: 'unknown' | 'array' }
  | { readonly kind: 'typeof'; readonly type: string }
  | { readonly kind: 'literal'; readonly value: Literal }
  | ObjectValue;

export interface ObjectValue {
  readonly kind: 'object';
  /** Whether it is written out, and so has no members but these. */
  readonly isExact: boolean;
  /** Whether it is an object literal, and so an instance of no class. */
  readonly isPlain: boolean;
  readonly type: ClassInfo | undefined;
  readonly members: readonly ValueMember[];
}

export interface ValueMember {
  readonly key: string;
  readonly isOptional: boolean;
  /** Gives its values if they are a few literals. Only a discriminant's are asked for. */
  readonly values: () => readonly Literal[] | undefined;
}

export interface AcceptedType {
  /** Worked out on demand, since only a message needs it. */
  readonly typeName: () => string;
  readonly tests: readonly Test[];
}

export interface Subscriber {
  readonly type: ClassInfo;
  readonly site: Site;
  /** Whether its base class is passed in, which may hide it from the types of its subclasses. */
  readonly isMixin: boolean;
}

/** One `@Route`. The router binds and unbinds its page. */
export interface Route {
  readonly path: string;
  readonly page: ClassInfo;
  readonly site: Site;
}

/** A comment that silences the warnings on one line. */
export interface Ignore {
  readonly file: string;
  readonly line: number;
  /** Empty for all. */
  readonly codes: readonly string[];
}

/** The same for a class of the flow and for the generator's reference to it. */
export function classIdOf({ file, position }: { file: string; position: number }): string {
  return `${file}:${position}`;
}
