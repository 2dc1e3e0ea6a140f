import type { Reference, Value } from '../../api/api.js';

/** A parameter that a path names. */
export interface PathParameter {
  readonly name: string;
  readonly isOptional: boolean;
  /** Whether it takes all the segments that are left. */
  readonly isRest: boolean;
}

/** One use of `@Route`. */
export interface FoundRoute {
  readonly kind: 'route';
  readonly path: string;
  readonly pathParameters: readonly PathParameter[];
  readonly page: Reference;
  /** The page's class and those that it extends, nearest first. */
  readonly lineage: readonly Reference[];
  /** Where the path is written. */
  readonly place: Reference;
  readonly group: string | undefined;
  readonly meta: Value;
  /** As in a route's definition. `undefined` where the table need not say. */
  readonly keep: boolean | undefined;
  readonly shown: false | undefined;
}

/** The members of a route table's parameter that say how to parse it. */
export interface Parser {
  readonly type?: 'string' | 'number' | 'boolean' | 'date';
  readonly values?: readonly (string | number | boolean)[];
  readonly schema?: Reference;
  readonly array?: true;
}

/** One use of `@Param`. */
export interface FoundParam {
  readonly kind: 'param';
  readonly owner: Reference;
  readonly field: string;
  /** In the URL. */
  readonly name: string;
  readonly parser: Parser;
  /** Whether the field is declared with `!`, so that only the URL can give it a value. */
  readonly isRequired: boolean;
  readonly place: Reference;
}

export type Found = FoundRoute | FoundParam;
