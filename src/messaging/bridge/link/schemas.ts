import type { StandardSchemaV1 } from '@standard-schema/spec';
import { TagIndex, type Tag } from '../../../core/internal.js';
import type { LinkOptions } from '../options.js';

type Use = (output: unknown) => void;

/** Checks incoming values against every schema whose key matches their tag. */
export class Schemas {
  readonly #index: TagIndex<number> | undefined;
  readonly #schemas: StandardSchemaV1[] = [];

  constructor({ schemas, classes }: LinkOptions) {
    for (const [key, schema] of schemas) {
      const position = this.#schemas.push(schema) - 1;
      const type = classes.get(key);
      (this.#index ??= new TagIndex()).set(key, position);
      if (type) this.#index.set(type, position);
    }
  }

  /** Calls `use` at once, unless a schema is asynchronous; only then is there a promise. */
  check(tag: Tag, value: unknown, use: Use): void | Promise<void> {
    if (!this.#index) return use(value);
    const positions = this.#index.match(tag);
    const schemas = positions.sort((a, b) => a - b).map((at) => this.#schemas[at]!);
    return pipe(schemas, value, use);
  }
}

function pipe(
  [schema, ...rest]: StandardSchemaV1[],
  value: unknown,
  use: Use,
): void | Promise<void> {
  if (!schema) return use(value);
  const proceed = (result: StandardSchemaV1.Result<unknown>): void | Promise<void> => {
    if (!result.issues) return pipe(rest, result.value, use);
    const reasons = result.issues.map(describe).join('; ');
    throw new Error(`it fails its schema: ${reasons}`, { cause: result.issues });
  };
  const result = schema['~standard'].validate(value);
  return 'then' in result ? Promise.resolve(result).then(proceed) : proceed(result);
}

function describe({ message, path = [] }: StandardSchemaV1.Issue): string {
  const keys = path.map((step) => String(typeof step === 'object' ? step.key : step));
  return keys.length ? `${keys.join('.')}: ${message}` : message;
}
