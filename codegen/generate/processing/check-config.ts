import { describeValue, isPlainObject } from '../../processors/api/plain-data.js';
import type { DecoratorSpec, Processor } from '../../processors/api/types.js';

const PLACES = ['class', 'method', 'field', 'variable'];

/** No compiler need have checked a config file. */
export function problemWithConfig(config: unknown): string | undefined {
  const processors = isPlainObject(config) && config.processors;
  if (!Array.isArray(processors)) {
    return 'the config has no processors; write export default defineConfig({ processors: […] })';
  }
  const unknown = Object.keys(config as object).find((key) => key !== 'processors');
  if (unknown) return `the config has no setting ${JSON.stringify(unknown)}; remove it`;
  return Array.from(processors, problemWithProcessor).find(Boolean);
}

export function problemWithProcessor(value: unknown): string | undefined {
  if (typeof value !== 'object' || value === null) {
    const mend = typeof value === 'function' ? 'call it' : 'use what defineProcessor returns';
    return `one of the processors is ${describeValue(value)}; ${mend}`;
  }
  const processor = value as Partial<Processor>;
  const { name, decorators } = processor;
  if (typeof name !== 'string' || !/^[a-z][a-z\d]*(-[a-z\d]+)*$/.test(name)) {
    return `a processor's name is ${JSON.stringify(name)}; give it one in kebab case, such as "my-commands"`;
  }
  const missing = (['read', 'emit'] as const).find((key) => typeof processor[key] !== 'function');
  if (missing) return `the processor "${name}" has no ${missing} function; add one`;
  if (!Array.isArray(decorators) || !decorators.length || !decorators.every(isDecoratorSpec)) {
    const places = PLACES.map((place) => `'${place}'`).join(', ');
    return `the processor "${name}" must list its decorators as { from, name, on }, where on is an array of ${places}`;
  }
  return undefined;
}

function isDecoratorSpec(value: unknown): value is DecoratorSpec {
  if (!isPlainObject(value)) return false;
  const { from, name, on } = value;
  return (
    [from, name].every((text) => typeof text === 'string' && text) &&
    Array.isArray(on) &&
    on.length > 0 &&
    on.every((place) => PLACES.includes(place as string))
  );
}
