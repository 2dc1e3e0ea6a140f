import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { EventClass } from '../../core/index.js';
import {
  anyValues,
  check,
  checkCount,
  checkFunction,
  checkObject,
  checkOptions,
} from '../../core/internal.js';

/** Turns payloads into text and back. `JSON` is one. */
export interface Serializer {
  stringify(value: unknown): string;
  parse(text: string): unknown;
}

export interface BridgeOptions {
  /** The tags, patterns and event classes that may leave and enter. */
  tags: string | EventClass | readonly (string | EventClass)[];
  /** The classes whose instances arrive as instances, under names that all nodes agree on. */
  classes?: Readonly<Record<string, EventClass>> | undefined;
  /** Checks what comes in, by tag, pattern or class name. Receivers get the schema's output. */
  schemas?: Readonly<Record<string, StandardSchemaV1>> | undefined;
  /** Replaces the default serializer. All nodes must use the same one. */
  serializer?: Serializer | undefined;
  /** The most messages that may wait, in each direction. Default 250,000. */
  maxBuffered?: number | undefined;
}

/** Checked options with their defaults filled in. */
export interface LinkOptions {
  readonly tags: readonly (string | EventClass)[];
  readonly classes: ReadonlyMap<string, EventClass>;
  readonly schemas: ReadonlyMap<string, StandardSchemaV1>;
  readonly serializer: Serializer | undefined;
  readonly maxBuffered: number;
}

/** Their contents are in internal slots, which copying fields would leave behind. */
const OPAQUE_BASES = [Array, Map, Set, WeakMap, WeakSet, Date, RegExp, Promise, ArrayBuffer];

export function readLinkOptions(options: BridgeOptions): LinkOptions {
  checkOptions<object>(
    options,
    anyValues(['tags', 'classes', 'schemas', 'serializer', 'maxBuffered']),
  );
  const { serializer, maxBuffered = 250_000 } = options;
  checkCount(maxBuffered, 'maxBuffered');
  if (serializer !== undefined) {
    const valid = typeof serializer?.stringify === 'function';
    check(valid && typeof serializer.parse === 'function', 'serializer', '{ stringify, parse }');
  }

  const classes = toMap(options.classes, 'classes');
  for (const [name, type] of classes) {
    check(/^[\w$-]+$/.test(name), `"${name}" in classes`, 'made of letters, digits, _, $ and -');
    check(typeof type === 'function' && type.prototype, `classes.${name}`, 'a class');
    const base = OPAQUE_BASES.find((base) => type.prototype instanceof base);
    check(serializer ?? !base, `classes.${name}`, `a class that does not extend ${base?.name}`);
  }

  const schemas = toMap(options.schemas, 'schemas');
  for (const [tag, schema] of schemas) {
    checkFunction(schema?.['~standard']?.validate, `schemas["${tag}"]["~standard"].validate`);
  }

  const tags = [options.tags].flat();
  const isTag = (tag: unknown): unknown => (typeof tag === 'string' ? tag : isClass(tag));
  check(tags.length && tags.every(isTag), 'tags', 'one or more tags, patterns or event classes');
  for (const tag of tags.filter(isClass)) {
    const known = [...classes.values()].some(
      (type) => type === tag || type.prototype instanceof tag,
    );
    check(known, `${tag.name} in tags`, 'named in classes too');
  }
  return { tags, classes, schemas, serializer, maxBuffered };
}

function isClass(value: unknown): value is EventClass {
  return typeof value === 'function' && !!value.prototype;
}

function toMap<T>(record: Readonly<Record<string, T>> = {}, name: string): Map<string, T> {
  checkObject(record, name);
  const isRecord = !Array.isArray(record) && !(record instanceof Map);
  check(isRecord, name, 'a plain object, keyed by name');
  return new Map(Object.entries(record));
}
