import type { StandardSchemaV1 } from '@standard-schema/spec';
import { check, oneOf } from '../../../core/internal.js';
import type { ParamDefinition } from '../route-table.js';
import { PARSERS } from './parsers.js';
import type { Segment } from './pattern.js';

/** Why a URL leads to no page. It is returned and not thrown, for it is no fault of the program. */
export class NotFound {
  constructor(
    readonly reason: string,
    /** Set if the URL is within the app, so that the address bar may have it. */
    readonly href?: string,
  ) {}
}

/** Converts one field of a page from and to the text of a URL. */
export class Parameter {
  readonly name: string;
  readonly isArray: boolean;
  readonly isOptional: boolean;
  /** Its place among the path's parameters, or -1 if it comes from the query. */
  readonly position: number;
  readonly isRest: boolean;
  readonly #type: ParamDefinition['type'];
  readonly #values: ParamDefinition['values'];
  readonly #schema: ParamDefinition['schema'];
  readonly #parser: ((text: string) => unknown) | undefined;

  constructor(
    readonly field: string,
    definition: ParamDefinition,
    pathParameters: readonly Segment[],
  ) {
    const { name = field, values, type = values ? undefined : 'string' } = definition;
    if (type) oneOf(Object.keys(PARSERS))(type, `the type of "${field}"`);
    this.name = name;
    this.position = pathParameters.findIndex(({ text }) => text === name);
    const segment = pathParameters[this.position];
    this.isArray = definition.array ?? false;
    this.isOptional = segment?.optional ?? definition.optional ?? false;
    this.isRest = segment?.kind === 'rest';
    this.#type = type;
    this.#values = values;
    this.#schema = definition.schema;
    this.#parser = type && PARSERS[type];
  }

  /** The field's value, or a `NotFound`. An array field takes an array. */
  parse(text: string | readonly string[]): unknown {
    if (this.#schema) return this.#validate(this.#schema, text);
    if (typeof text === 'string') return this.#parseOne(text);
    const items = text.map((item) => this.#parseOne(item));
    return items.find((item) => item instanceof NotFound) ?? items;
  }

  /** The text for a value, or for each item of an array. Throws unless `parse` would take it. */
  format(value: unknown): string[] {
    const label = `the parameter "${this.field}"`;
    check(Array.isArray(value) === this.isArray, label, this.isArray ? 'an array' : 'one value');
    const texts = [value].flat().map((item) => {
      check(hasText(item), label, 'a primitive, a valid Date or an object with its own toString');
      return item instanceof Date ? item.toISOString() : String(item);
    });
    check(!/\p{Surrogate}/u.test(texts.join()), label, 'well-formed text');
    const parsed = this.parse(this.isArray ? texts : texts[0]!);
    if (parsed instanceof NotFound) throw new TypeError(`apollo-rxbus: ${parsed.reason}`);
    return texts;
  }

  #parseOne(text: string): unknown {
    const value = this.#values?.find((each) => String(each) === text) ?? this.#parser?.(text);
    if (value !== undefined) return value;
    const expected = [...(this.#values ?? []), ...(this.#type ? [`a ${this.#type}`] : [])].join(
      ' or ',
    );
    return new NotFound(`the parameter "${this.name}" must be ${expected}, not "${text}"`);
  }

  #validate(schema: StandardSchemaV1, input: unknown): unknown {
    const result = schema['~standard'].validate(input);
    check(!('then' in result), `the schema of "${this.field}"`, 'synchronous');
    if (!result.issues) return result.value;
    const issues = result.issues.map(({ message }) => message).join('; ');
    return new NotFound(`the parameter "${this.name}" is not valid: ${issues}`);
  }
}

function hasText(value: unknown): boolean {
  if (value instanceof Date) return !Number.isNaN(value.getTime());
  const toString = (value as { toString?: unknown } | null | undefined)?.toString;
  return toString !== undefined && toString !== Object.prototype.toString;
}
