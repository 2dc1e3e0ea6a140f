import type {
  CallExpression,
  ClassDeclaration,
  ClassExpression,
  MethodDeclaration,
  Node,
  PropertyDeclaration,
  VariableDeclaration,
} from 'ts-morph';
import type { Code } from './code.js';
import type { Reference } from './reference.js';

interface Nodes {
  class: ClassDeclaration | ClassExpression;
  method: MethodDeclaration;
  /** With or without `accessor`. */
  field: PropertyDeclaration;
  /** No decorator can stand on a variable, so this is `const x = name(…)` at a module's top. */
  variable: VariableDeclaration;
}

export interface DecoratorSpec {
  /** A package, or a path from the config file. */
  readonly from: string;
  /** The name under which that module exports it. */
  readonly name: string;
  /** A use anywhere else is an error. */
  readonly on: readonly (keyof Nodes)[];
  /** Lets the bundler plugins take the decorator out, for one that need not run. */
  readonly erasable?: boolean;
}

/** A constant, or a reference to a class or another exported value. */
export type Value =
  | string
  | number
  | boolean
  | null
  | undefined
  | Reference
  | readonly Value[]
  | { readonly [key: string]: Value };

/** One use of a decorator. */
export type Use<Spec extends DecoratorSpec = DecoratorSpec> = Spec extends unknown
  ? {
      /** Its `name`, whatever the alias. */
      readonly decorator: Spec['name'];
      readonly node: Nodes[Spec['on'][number]];
      readonly args: readonly Value[];
      /** Where the arguments are written. Missing for a decorator without parentheses. */
      readonly call: CallExpression | undefined;
    }
  : never;

export interface Context {
  /** Fails the run, so that nothing is written. */
  error(where: Node | Reference, message: string): void;
  warn(where: Node | Reference, message: string): void;
  /**
   * A file's text, or `undefined` if it is missing. The call runs again when either changes.
   * The path starts at the decorated file's folder in `read`, and at the tsconfig's in `emit`.
   */
  readFile(path: string): string | undefined;
}

export interface ReadContext extends Context {
  /** Any node may have one, but `code` can import only what is exported. */
  reference(node: Node): Reference;
}

export interface EmitContext extends Context {
  /** Writes a TypeScript file beside `apollo.generated.ts`. */
  file(name: string, content: Code): void;
  /**
   * Adds to the binder of a class that has one of this processor's decorators. `bind` is a function
   * `(target, context) => void`, which runs when an instance of the class or a subclass is bound.
   * `members` is for decorators that leave marks at run time: a binder that differs is stale.
   */
  extend(
    type: Reference,
    extension: { readonly members?: readonly string[]; readonly bind: Code },
  ): void;
}

export interface Processor<Found = unknown, Spec extends DecoratorSpec = DecoratorSpec> {
  /** In kebab case. It is also the code of the processor's diagnostics. */
  readonly name: string;
  readonly decorators: readonly Spec[];
  /** Runs once for each use, and returns plain data, references and code, or nothing. */
  read(use: Use<Spec>, context: ReadContext): Found | undefined;
  /** Gets what `read` returned, in the order of file and position, even if that is nothing. */
  emit(found: Found[], context: EmitContext): void;
}

export interface ProcessorConfig {
  readonly processors: readonly Processor[];
}
