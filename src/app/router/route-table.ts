import type { StandardSchemaV1 } from '@standard-schema/spec';

/** What pages tell interceptors about themselves. Augment it to type your own keys. */
export interface RouteMeta {
  readonly [key: string]: unknown;
}

/** How one field of a page is read from a URL. */
export interface ParamDefinition {
  /** Its name in the URL. Default: the field's. */
  readonly name?: string;
  /** Default: `'string'`, unless there are `values`. */
  readonly type?: 'string' | 'number' | 'boolean' | 'date';
  /** The members of a literal union or an enum. They are tried before `type`. */
  readonly values?: readonly (string | number | boolean)[];
  /** Takes the URL's text, in place of `type` and `values`. */
  readonly schema?: StandardSchemaV1;
  readonly array?: boolean;
  /** Whether the field may be absent from the URL, and keep its default. */
  readonly optional?: boolean;
}

export interface RouteDefinition {
  readonly load: () => Promise<new () => object>;
  /** By field. */
  readonly params?: Readonly<Record<string, ParamDefinition>>;
  readonly meta?: RouteMeta;
  /**
   * Whether a navigation within this route keeps the page, and calls its `update`.
   * Default: whether that method is written `update({ signal })`.
   */
  readonly keep?: boolean;
  /** `false` if the page has a method `shown` that is not meant for the router. */
  readonly shown?: boolean;
}

/** Routes by path. Generated files are written in this format, so it may only gain members. */
export type RouteTable = Readonly<Record<string, RouteDefinition>>;

export type PathOf<Table> = keyof Table & string;

type PageOf<Route extends RouteDefinition> = InstanceType<Awaited<ReturnType<Route['load']>>>;

type FieldOf<Page, Field> = Field extends keyof Page ? Page[Field] : unknown;

type OptionalKeys<Params> = {
  [Field in keyof Params]: Params[Field] extends { optional: true } ? Field : never;
}[keyof Params];

type Fields<Page, Params> = {
  [Field in Exclude<keyof Params, OptionalKeys<Params>>]: NonNullable<FieldOf<Page, Field>>;
} & { [Field in OptionalKeys<Params>]?: FieldOf<Page, Field> | undefined };

/** A route's parameters, typed by the fields of its page. */
export type ParamsOf<Route extends RouteDefinition> = Route extends { params: infer Params }
  ? Fields<PageOf<Route>, Params>
  : 'params' extends keyof Route
    ? Record<string, unknown>
    : Record<string, never>;

/** The parameters as an argument list: they may be left out only if none is required. */
export type ParamsArguments<Route extends RouteDefinition, Rest extends unknown[] = []> =
  Record<never, never> extends ParamsOf<Route>
    ? [params?: ParamsOf<Route>, ...rest: Partial<Rest>]
    : [params: ParamsOf<Route>, ...rest: Partial<Rest>];

interface Match<Path extends string, Route extends RouteDefinition> {
  /** As `@Route` has it: `/orders/:id`. */
  readonly path: Path;
  /** For a link or for `open`, with the base, the query and the fragment. */
  readonly href: string;
  /** By field. Those that the URL does not give are left out. */
  readonly params: Readonly<ParamsOf<Route>>;
  readonly meta: RouteMeta;
}

/** What a URL means. Testing `path` narrows `params`. */
export type RouteMatch<Table extends RouteTable = RouteTable> = {
  [Path in PathOf<Table>]: Match<Path, Table[Path]>;
}[PathOf<Table>];

/** Where the router is, and the payload of `route.changed`. */
export type CurrentRoute<Table extends RouteTable = RouteTable> = {
  [Path in PathOf<Table>]: Match<Path, Table[Path]> & { readonly page: PageOf<Table[Path]> };
}[PathOf<Table>];

declare module '../../core/event-types.js' {
  interface GeneratedTypes {
    'apollo-rxbus/router': {
      events: { 'route.changed': CurrentRoute };
      requests: Record<never, never>;
    };
  }
}
