import { RequestError, type EventClass } from '../../../core/index.js';

type Fields = Record<string, unknown>;
type Converters = Record<string, (value: unknown) => unknown>;

/** The error classes that need no registering. Any other error travels as its nearest base here. */
const ERRORS = new Map<string, EventClass>(
  Object.entries({
    RequestError,
    AggregateError,
    EvalError,
    RangeError,
    ReferenceError,
    SyntaxError,
    TypeError,
    URIError,
    Error,
  }),
);

/** An error's fields that are not enumerable. */
const HIDDEN = ['name', 'message', 'stack', 'cause', 'errors'];

/** Teaches devalue registered classes and errors, each as `[name, fields]`. */
export class Instances {
  readonly #names = new Map<unknown, string>();

  readonly reducers: Converters = {
    Instance: (value) => {
      if (typeof value !== 'object' || value === null) return undefined;
      const name = this.#names.get(Object.getPrototypeOf(value));
      return name && [name, fieldsOf(value)];
    },
    Error: (value) =>
      value instanceof Error && [
        [...ERRORS].find(([, type]) => value instanceof type)![0],
        fieldsOf(value),
      ],
  };

  constructor(private readonly classes: ReadonlyMap<string, EventClass>) {
    classes.forEach((type, name) => this.#names.set(type.prototype, name));
  }

  /** Good for one parse. */
  revivers(): Converters {
    // In a cycle devalue revives one pair several times, at first before its fields are there.
    const revived = new Map<unknown, object>();
    const reviver = (types: ReadonlyMap<string, EventClass>) => (pair: unknown) => {
      const [name, fields = {}] = pair as [string, Fields?];
      const type = types.get(name);
      if (!type) throw new Error(`its class "${name}" is not in this link's classes`);
      if (Object.getPrototypeOf(fields) !== Object.prototype) throw new Error('bad fields');
      if (!revived.has(pair)) revived.set(pair, blank(type));
      return fill(revived.get(pair)!, fields);
    };
    return { Instance: reviver(this.classes), Error: reviver(ERRORS) };
  }
}

function fieldsOf(value: object): Fields {
  const fields: Fields = Object.fromEntries(Object.entries(value));
  if (value instanceof Error) {
    for (const key of HIDDEN) if (key in value) fields[key] = value[key as keyof Error];
  }
  return fields;
}

/** Runs no constructor of the user's: its arguments are unknown. */
function blank(type: EventClass): object {
  return type === Error || type.prototype instanceof Error
    ? (Reflect.construct(Error, [], type) as object)
    : (Object.create(type.prototype as object) as object);
}

/** Defines rather than assigns, so that no setter runs on what a message says. */
function fill(instance: object, fields: Fields): object {
  for (const [key, value] of Object.entries(fields)) {
    const enumerable = !(instance instanceof Error && HIDDEN.includes(key));
    Object.defineProperty(instance, key, { value, enumerable, writable: true, configurable: true });
  }
  return instance;
}
