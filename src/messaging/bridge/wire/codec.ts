import { defaultStringifyOperations, DevalueError, parse, stringify } from 'devalue';
import type { LinkOptions, Serializer } from '../options.js';
import { Instances } from './instances.js';
import type { Payload } from './message.js';
import { checkJsonShape, checkShape, isPlainJson, tooDeep } from './shape.js';

/** Turns values into a message's payload field, and back. */
export class Codec {
  readonly #instances: Instances;
  readonly #custom: Serializer | undefined;

  constructor({ classes, serializer }: LinkOptions) {
    this.#instances = new Instances(classes);
    this.#custom = serializer;
  }

  /** Whether an `Error` is known to arrive as one. */
  get keepsErrors(): boolean {
    return !this.#custom;
  }

  /** The field as JSON text, with the comma before it. */
  write(value: unknown): string {
    if (value === undefined) return '';
    if (!this.#custom && isPlainJson(value)) return `,"data":${JSON.stringify(value)}`;
    checkShape(value);
    if (!this.#custom) return `,"devalue":${JSON.stringify(this.#stringify(value))}`;
    const text = this.#custom.stringify(value);
    if (typeof text !== 'string') throw new Error('the serializer did not return a string');
    return `,"custom":${JSON.stringify(text)}`;
  }

  read({ data, devalue, custom }: Payload): unknown {
    if (this.#custom ? data !== undefined || devalue !== undefined : custom !== undefined) {
      throw new Error('its sender uses another serializer');
    }
    const text = this.#custom ? custom : devalue;
    if (text === undefined) {
      checkJsonShape(data);
      return data;
    }
    if (typeof text !== 'string') throw new Error('it is malformed: bad payload');
    const value = this.#custom ? this.#custom.parse(text) : this.#parse(text);
    checkShape(value);
    return value;
  }

  #stringify(value: unknown): string {
    try {
      return stringify(value, this.#instances.reducers, { operations: { viewInfo } });
    } catch (cause) {
      if (!(cause instanceof DevalueError)) throw cause;
      const reason = cause.message.includes('non-POJO')
        ? "an instance of a class that is not in this link's classes"
        : cause.message;
      throw new Error(`${reason}, at data${cause.path}`, { cause });
    }
  }

  #parse(text: string): unknown {
    try {
      return parse(text, this.#instances.revivers());
    } catch (error) {
      throw error instanceof RangeError && error.message.includes('stack') ? tooDeep() : error;
    }
  }
}

/** Gives devalue only the bytes that a view shows: the rest of its buffer may be anybody's. */
function viewInfo(view: ArrayBufferView): ReturnType<typeof defaultStringifyOperations.viewInfo> {
  const info = defaultStringifyOperations.viewInfo(view);
  const { byteOffset, byteLength } = info;
  if (byteLength === info.bufferByteLength) return info;
  const { buffer } = new Uint8Array(view.buffer, byteOffset, byteLength).slice();
  return { ...info, buffer, byteOffset: 0, bufferByteLength: byteLength };
}
