// Three moments that Nest has no public hook for.
import type { PipeTransform } from '@nestjs/common';
import type { ApplicationConfig, LazyModuleLoader, ModulesContainer } from '@nestjs/core';
import { moduleRefOf, type NestModule } from './providers.js';

/**
 * Makes a value for `APP_PIPE` that calls `listener` once every singleton is constructed, which is
 * when Nest installs global pipes. A testing module's `compile()` does so, and runs no lifecycle hook.
 */
export function onConstructed(config: ApplicationConfig, listener: () => void): PipeTransform {
  const signal: PipeTransform = { transform: (value: unknown) => value };
  const addGlobalPipe = config.addGlobalPipe.bind(config);
  config.addGlobalPipe = (pipe) => (pipe === signal ? listener() : addGlobalPipe(pipe));
  return signal;
}

/** Calls `listener` with a lazy module and all that it imports, before `load` resolves. */
export function onLazyLoad(
  loader: LazyModuleLoader,
  modules: ModulesContainer,
  listener: (loaded: Iterable<NestModule>) => void,
): void {
  const load = loader.load.bind(loader);
  loader.load = async (...args) => {
    const moduleRef = await load(...args);
    // Other new modules may belong to another load, and not be constructed yet.
    const loaded = new Set([...modules.values()].filter((each) => moduleRefOf(each) === moduleRef));
    for (const module of loaded) for (const each of module.imports) loaded.add(each);
    listener(loaded);
    return moduleRef;
  };
}

/**
 * Puts two modules at opposite ends of each phase of shutdown, which goes by distance from the root.
 * Which one comes first depends on the version: Nest 11 reversed the order.
 */
export function placeAtEnds(near: object, far: object, modules: ModulesContainer): void {
  for (const module of modules.values()) {
    if (module.metatype === near) module.distance = -1;
    if (module.metatype === far) module.distance = Infinity;
  }
}
