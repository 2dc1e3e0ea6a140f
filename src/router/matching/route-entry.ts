import { anyValues, check, checkFunction, readOptions } from '../../arguments.js';
import type { RouteDefinition, RouteMeta } from '../route-table.js';
import { NotFound, Parameter } from './parameter.js';
import { parsePattern, type Segment } from './pattern.js';
import { valuesIn } from './query.js';

type Params = Record<string, unknown>;

/** One route of a table, prepared for reading and writing its URLs. */
export class RouteEntry {
  readonly segments: readonly Segment[];
  readonly meta: RouteMeta;
  readonly #parameters: readonly Parameter[];

  constructor(
    readonly path: string,
    readonly definition: RouteDefinition,
  ) {
    checkFunction(definition?.load, `load of the route ${path}`);
    this.segments = parsePattern(path);
    this.meta = definition.meta ?? {};
    const inPath = this.segments.filter(({ kind }) => kind !== 'literal');
    this.#parameters = Object.entries(definition.params ?? {}).map(
      ([field, param]) => new Parameter(field, param, inPath),
    );
    inPath.forEach(({ text }, at) => {
      const hasField = this.#parameters.some(({ position }) => position === at);
      check(hasField, `:${text} of the route ${path}`, 'in its params, and in its path once');
    });
  }

  /** The values that a URL gives the page's fields. Throws a `URIError` for a broken escape. */
  readParams(captures: readonly string[], query: string): Params | NotFound {
    const params: Params = {};
    for (const parameter of this.#parameters) {
      const text =
        parameter.position < 0
          ? fromQuery(parameter, query)
          : fromPath(parameter, captures[parameter.position]);
      if (text === undefined && parameter.isOptional) continue;
      if (text === undefined && !parameter.isArray) {
        return new NotFound(`the parameter "${parameter.name}" is missing`);
      }
      const value = parameter.parse(text ?? []);
      if (value instanceof NotFound) return value;
      params[parameter.field] = value;
    }
    return params;
  }

  /** The path and query that give the page's fields these values. */
  writeAddress(params: Params): string {
    const fields = this.#parameters.map(({ field }) => field);
    readOptions(params, anyValues(fields), {}, `the params of ${this.path}`);
    const inPath = new Map<string, string[]>();
    const query = new URLSearchParams();
    for (const parameter of this.#parameters) {
      const { field, name } = parameter;
      const value = params[field] ?? undefined;
      const texts = value === undefined ? [] : parameter.format(value);
      const mayBeAbsent = parameter.isOptional || (parameter.isArray && parameter.position < 0);
      check(texts.length || mayBeAbsent, `the parameter "${field}" of ${this.path}`, 'given');
      if (parameter.position >= 0) inPath.set(name, toSegments(parameter, texts));
      else for (const text of texts) query.append(name, text);
    }
    const segments = this.segments.flatMap(({ kind, text }) =>
      kind === 'literal' ? encodeURI(text) : inPath.get(text)!,
    );
    const search = String(query);
    return `/${segments.join('/')}${search && `?${search}`}`;
  }
}

function fromQuery({ name, isArray }: Parameter, query: string): string | string[] | undefined {
  if (!query) return undefined;
  const values = valuesIn(query, name);
  return isArray && values.length ? values : values[0];
}

function fromPath({ isArray }: Parameter, capture?: string): string | string[] | undefined {
  if (capture === undefined) return undefined;
  if (isArray) return capture.split('/').map(decodeURIComponent);
  return capture.includes('%') ? decodeURIComponent(capture) : capture;
}

function toSegments({ field, isRest, isArray }: Parameter, texts: string[]): string[] {
  const segments = isRest && !isArray ? texts.flatMap((text) => text.split('/')) : texts;
  return segments.map((segment) => {
    // No escape protects these: a browser resolves `%2e%2e` as it does `..`.
    const isLost = ['', '.', '..'].includes(segment);
    check(!isLost, `the parameter "${field}"`, `text that a path can hold, not "${segment}"`);
    return encodeURIComponent(segment);
  });
}
