import { code, lazy, type Code, type EmitContext, type Reference } from '../../api/api.js';
import { ENTRY, type Definition, type Found, type Provider } from './found.js';

export function emitFactories(found: readonly Found[], context: EmitContext): void {
  const definitions = new Map<Reference, Definition>();
  // The name in `defineFactory` goes before what a provider has made of it.
  for (const each of [...found.filter((it) => !it.provider), ...found]) {
    if (!definitions.has(each.factory)) definitions.set(each.factory, each);
  }
  checkNames([...definitions.values()], context);
  checkLazy(
    found.flatMap(({ provider }) => provider ?? []),
    context,
  );

  const factories = [...definitions.values()].map((definition) => {
    const providers = found.flatMap(({ factory, provider }) =>
      provider && factory === definition.factory ? [provider] : [],
    );
    checkKeys(providers, context);
    return emitFactory(definition, providers);
  });
  if (factories.length) context.file('factories.generated.ts', code.join(factories, '\n\n'));
}

function emitFactory({ factory, name }: Definition, providers: readonly Provider[]): Code {
  const rows = providers.map(({ type, keys, isLazy, isShared }) => ({
    keys,
    ...(isLazy ? { load: lazy(type) } : { type: code`() => ${type}` }),
    ...(isShared && { shared: true }),
  }));
  return code`
    export const ${code.identifier(name)}: ${code.type(code.import(ENTRY, 'Factory'))}<
      typeof ${code.type(factory)},
      ${emitClassesByKey(providers.filter(({ isLazy }) => !isLazy))},
      ${emitClassesByKey(providers.filter(({ isLazy }) => isLazy))}
    > = /* @__PURE__ */ ${code.import(ENTRY, 'createFactory')}(${name}, ${rows});
  `;
}

function emitClassesByKey(providers: readonly Provider[]): Code {
  const members = providers.flatMap(({ type, keys }) =>
    keys.map((key) => code`${key}: typeof ${code.type(type)};`),
  );
  if (!members.length) return code`object`;
  return code`
    {
      ${code.join(members, '\n')}
    }
  `;
}

function checkNames(definitions: readonly Definition[], context: EmitContext): void {
  const taken = new Map<string, Reference>();
  for (const { factory, name } of definitions) {
    const first = taken.get(name);
    if (!first) taken.set(name, factory);
    else context.error(factory, `${describe(first)} is named "${name}" too; rename one factory`);
  }
}

function checkKeys(providers: readonly Provider[], context: EmitContext): void {
  const taken = new Map<string, Reference>();
  for (const { type, keys, place } of providers) {
    for (const key of keys) {
      const first = taken.get(key);
      if (!first) {
        taken.set(key, type);
        continue;
      }
      const who =
        first === type
          ? `${type.name} provides`
          : `${type.name} and ${describe(first)} both provide`;
      const twice = first === type ? ' twice' : '';
      context.error(place, `${who} ${JSON.stringify(key)}${twice}; keep one`);
    }
  }
}

function checkLazy(providers: readonly Provider[], context: EmitContext): void {
  const eager = new Map(providers.filter((it) => !it.isLazy).map(({ type }) => [type.file, type]));
  for (const { type } of providers.filter(({ isLazy }) => isLazy)) {
    const neighbour = eager.get(type.file);
    if (!neighbour) continue;
    const what = `${type.name} is lazy, but its module loads at once for ${neighbour.name}`;
    context.warn(type, `${what}; give it a module of its own`);
  }
}

function describe({ name, file, line }: Reference): string {
  return `${name} (${file}:${line})`;
}
