import type { Location } from '../diagnostic.js';
import type { ClassReference, Handler, HandlerOptions, Literal } from '../model.js';

/** A decorator's argument, evaluated. */
export type Argument = { readonly location: Location } & (
  | { readonly kind: 'literal'; readonly value: Literal }
  | { readonly kind: 'class'; readonly reference: ClassReference }
  | { readonly kind: 'array'; readonly items: readonly Argument[] }
  | { readonly kind: 'object'; readonly members: ReadonlyMap<string, Argument> }
  /** `nameOf` marks a class's `name`, which is known well enough for a tag. */
  | {
      readonly kind: 'unknown';
      readonly nameOf?: ClassReference;
      readonly brokenImport?: string | undefined;
    }
);

/** One use of a decorator, as its kind of handler sees it. */
export interface DecoratorCall {
  readonly location: Location;
  readonly arguments: readonly Argument[];
  /** The classes that the first parameter takes, if it takes nothing else. */
  readonly parameterClasses: () => readonly ClassReference[] | undefined;
  readonly report: (code: string, location: Location, message: string) => void;
}

/** The types of a handler, as generated code can write them. */
export interface HandlerTypes {
  /** Gives nothing where the method's own type cannot be used from outside its module. */
  readonly method: (needsResult: boolean) => string | undefined;
  readonly payload: () => string;
  readonly result: () => string;
}

/** All that is particular to one decorator. */
export interface HandlerKind {
  readonly kind: Handler['kind'];
  /** The name under which the package exports the decorator. */
  readonly decorator: string;
  /** Whether the parameter's type decides which payloads the method gets. */
  readonly filters: boolean;
  /** Whether a tag can have only one such handler. */
  readonly isExclusive: boolean;
  /** The interface in which users declare these tags by hand. */
  readonly declaredIn: string;
  /** The member of the generated types that lists these tags. */
  readonly section: string;
  /** What it returns counts only if it has reported nothing. */
  readOptions(use: DecoratorCall): HandlerOptions;
  /** The tags to which the handler gives a type. */
  typedTags(handler: Handler): string[];
  /** What the handler adds to those tags' types; `undefined` if it adds nothing. */
  typeOf(handler: Handler, types: HandlerTypes): string | undefined;
}

/** Checks one tag that has to be a string. */
export function readStringTag(
  tag: Argument,
  { report }: DecoratorCall,
  expected: string,
): string[] {
  if (tag.kind === 'unknown') {
    if (tag.nameOf) return [tag.nameOf.name];
    const mend = tag.brokenImport
      ? `its import from ${tag.brokenImport} leads nowhere, so check that, and for a package of the workspace its package.json and the tsconfig's "references"`
      : 'use a string literal, a const or an enum member';
    report('tag-not-constant', tag.location, `the tag is not known at build time; ${mend}`);
  } else if (tag.kind !== 'literal' || typeof tag.value !== 'string') {
    report('invalid-tag', tag.location, `this is not a tag; use ${expected}`);
  } else if (!tag.value) {
    report('empty-tag', tag.location, 'the tag is empty; give it at least one character');
  } else {
    return [tag.value];
  }
  return [];
}
