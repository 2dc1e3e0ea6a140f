// Three moments that Nest has no public hook for. If a later Nest moves one, we only run later.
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

/** Puts a module first in each phase of shutdown, where Nest starts at the root and works down. */
export function shutDownFirst(type: object, modules: ModulesContainer): void {
  for (const module of modules.values()) if (module.metatype === type) module.distance = -1;
}
