// Reads Nest's container: which objects a provider has, and which it will make.
import { Scope } from '@nestjs/common';
import { ContextIdFactory, ModuleRef, type ContextId, type ModulesContainer } from '@nestjs/core';
import { STATIC_CONTEXT } from '@nestjs/core/injector/constants.js';

// Nest does not export these two by name.
export type NestModule = NonNullable<ReturnType<ModulesContainer['get']>>;
export type Provider = NonNullable<ReturnType<NestModule['providers']['get']>>;

export function moduleRefOf(module: NestModule): ModuleRef {
  return module.getProviderByKey<ModuleRef>(ModuleRef).instance;
}

export function providersOf(module: NestModule): Provider[] {
  return [...module.providers.values(), ...module.controllers.values()].filter(
    ({ isAlias }) => !isAlias,
  );
}

export function isConstructed(module: NestModule): boolean {
  return providersOf(module)
    .filter(({ scope }) => scope !== Scope.REQUEST && scope !== Scope.TRANSIENT)
    .every((provider) => provider.getInstanceByContextId(STATIC_CONTEXT).isResolved);
}

/** There are none of a request-scoped provider, or of a transient one that no singleton injects. */
export function lastingInstancesOf(provider: Provider, modules: ModulesContainer): unknown[] {
  if (!provider.isDependencyTreeStatic()) return [];
  if (!provider.isTransient) return [provider.instance];
  return provider
    .getStaticTransientInstances()
    .filter((each) => each?.isConstructorCalled ?? isHeldBySingleton(each, provider, modules))
    .map((each) => each?.instance);
}

/** Up to 11.0, Nest also lists the placeholders that it gave to holders which it never made. */
function isHeldBySingleton(
  entry: { isResolved?: boolean } | undefined,
  provider: Provider,
  modules: ModulesContainer,
): boolean {
  if (!entry?.isResolved) return false;
  const byHolder = Reflect.get(provider, 'transientMap') as Map<string, WeakMap<object, unknown>>;
  const holder = [...modules.values()]
    .flatMap((module) => [module.providers, module.controllers, module.injectables])
    .flatMap((collection) => [...collection.values()])
    .find(({ id }) => byHolder.get(id)?.get(STATIC_CONTEXT) === entry);
  return !!holder && provider.isStatic(STATIC_CONTEXT, holder);
}

/** Only its token tells what a factory will make. */
export function prototypeOf({ inject, metatype, token }: Provider): object | undefined {
  const type = inject ? token : metatype;
  return typeof type === 'function' ? (type.prototype as object | undefined) : undefined;
}

/** Makes the scope of one call, with the payload as `REQUEST`. */
export function contextFor(data: unknown, provider: Provider, inherits: boolean): ContextId {
  // A `ContextIdStrategy` is shown what `@nestjs/event-emitter` would show it.
  const contextId = ContextIdFactory.getByRequest(inherits ? (data as object) : { payload: data });
  // A durable instance outlives the event. As in HTTP, it gets what the strategy chose for it.
  const lasting = provider.isDependencyTreeDurable() ? contextId.payload : undefined;
  moduleRefOf(provider.host!).registerRequestByContextId(lasting ?? data, contextId);
  return contextId;
}

export function resolve({ host, token }: Provider, contextId: ContextId): Promise<object> {
  return moduleRefOf(host!).resolve<unknown, object>(token, contextId, { strict: true });
}
