import { ContextIdFactory, ModuleRef, type ModulesContainer } from '@nestjs/core';
import type { Apollo, BusEvent } from '../../core/index.js';
import { PORT } from '../../core/internal.js';
import type { ModuleSettings } from './options.js';

// Nest does not export these two by name.
export type NestModule = NonNullable<ReturnType<ModulesContainer['get']>>;
type Provider = NonNullable<ReturnType<NestModule['providers']['get']>>;

/** Binds the providers and controllers of a module whose singletons have been constructed. */
export function bindModule(bus: Apollo, module: NestModule, settings: ModuleSettings): void {
  for (const provider of [...module.providers.values(), ...module.controllers.values()]) {
    if (provider.isAlias) continue;
    const instances = lastingInstancesOf(provider);
    for (const instance of instances) {
      if (typeof instance === 'object' && instance !== null) bus.bind(instance);
    }
    const prototype = instances.length ? undefined : prototypeOf(provider);
    if (prototype) {
      bus[PORT].bindEach(prototype, (event) => createFor(event, provider, module, settings));
    }
  }
}

export function moduleRefOf(module: NestModule): ModuleRef {
  return module.getProviderByKey<ModuleRef>(ModuleRef).instance;
}

/** There are none of a request-scoped provider, or of a transient one that no singleton injects. */
function lastingInstancesOf(provider: Provider): unknown[] {
  if (!provider.isDependencyTreeStatic()) return [];
  if (!provider.isTransient) return [provider.instance];
  return provider.getStaticTransientInstances().map((each) => each?.instance);
}

/** Only its token tells what a factory will make. */
function prototypeOf({ inject, metatype, token }: Provider): object | undefined {
  const type = inject ? token : metatype;
  return typeof type === 'function' ? (type.prototype as object | undefined) : undefined;
}

function createFor(
  { data }: BusEvent,
  provider: Provider,
  module: NestModule,
  { inheritRequestContextId }: ModuleSettings,
): Promise<object> {
  // A `ContextIdStrategy` is shown what `@nestjs/event-emitter` would show it.
  const request = inheritRequestContextId ? (data as object) : { payload: data };
  const contextId = ContextIdFactory.getByRequest(request);
  // A durable instance outlives the event. As in HTTP, it gets what the strategy chose for it.
  const lasting = provider.isDependencyTreeDurable() ? contextId.payload : undefined;
  const moduleRef = moduleRefOf(module);
  moduleRef.registerRequestByContextId(lasting ?? data, contextId);
  return moduleRef.resolve<unknown, object>(provider.token, contextId, { strict: true });
}
