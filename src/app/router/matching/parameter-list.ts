import { anyValues, check, checkOptions } from '../../../core/internal.js';
import type { ParamDefinition } from '../route-table.js';
import { NotFound, Parameter } from './parameter.js';
import type { Segment } from './pattern.js';
import type { Query } from './query.js';
import { decode } from './text.js';

type Params = Record<string, unknown>;

/** Converts the fields of a page from and to a URL. */
export class ParameterList {
  readonly #parameters: readonly Parameter[];
  /** Those that matter to a URL with no query. */
  readonly #withoutQuery: readonly Parameter[];

  /** `inPath` are the path's parameters. `path` is only for messages. */
  constructor(params: Record<string, ParamDefinition>, inPath: readonly Segment[], path: string) {
    this.#parameters = Object.entries(params).map(
      ([field, param]) => new Parameter(field, param, inPath),
    );
    this.#withoutQuery = this.#parameters.filter((each) => each.position >= 0 || !each.isOptional);
    inPath.forEach(({ text }, at) => {
      const hasField = this.#parameters.some(({ position }) => position === at);
      check(hasField, `:${text} of the route ${path}`, 'in its params, and in its path once');
    });
  }

  /** The values that a URL gives the page's fields. Throws a `URIError` for a broken escape. */
  read(captures: readonly string[], query: Query | undefined): Params | NotFound {
    const params: Params = {};
    for (const parameter of query ? this.#parameters : this.#withoutQuery) {
      const text =
        parameter.position < 0
          ? fromQuery(parameter, query)
          : fromPath(parameter, captures[parameter.position]);
      if (text === undefined && parameter.isOptional) continue;
      if (text === undefined && !parameter.isArray) {
        return new NotFound(`the parameter "${parameter.name}" is missing`);
      }
      let value = parameter.parse(text ?? []);
      if (value instanceof NotFound && parameter.position < 0) {
        // A form sends `?page=` for a field that was left empty, which is to give no value.
        const filled = [text ?? []].flat().filter(Boolean);
        if (!filled.length && parameter.isOptional) continue;
        if (parameter.isArray) value = parameter.parse(filled);
      }
      if (value instanceof NotFound) return value;
      params[parameter.field] = value;
    }
    return params;
  }

  /** The path and query that give the page's fields these values. */
  write(path: string, segments: readonly Segment[], params: Params): string {
    const fields = this.#parameters.map(({ field }) => field);
    checkOptions(params, anyValues(fields), `the params of ${path}`);
    const inPath = new Map<string, string[]>();
    const query = new URLSearchParams();
    for (const parameter of this.#parameters) {
      const { field, name } = parameter;
      const value = params[field] ?? undefined;
      const texts = value === undefined ? [] : parameter.format(value);
      const mayBeAbsent = parameter.isOptional || (parameter.isArray && parameter.position < 0);
      check(texts.length || mayBeAbsent, `the parameter "${field}" of ${path}`, 'given');
      if (parameter.position >= 0) inPath.set(name, toSegments(parameter, texts));
      else for (const text of texts) query.append(name, text);
    }
    const parts = segments.flatMap(({ kind, text }) =>
      kind === 'literal' ? encodeURI(text) : inPath.get(text)!,
    );
    const search = String(query);
    return `/${parts.join('/')}${search && `?${search}`}`;
  }
}

function fromQuery({ name, isArray }: Parameter, query?: Query): string | string[] | undefined {
  return isArray ? query?.all(name) : query?.first(name);
}

function fromPath({ isArray }: Parameter, capture?: string): string | string[] | undefined {
  if (capture === undefined) return undefined;
  return isArray ? capture.split('/').map(decode) : decode(capture);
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
