// What Nest has no public way to do. `Lifecycle` warns if a version does not go along with one.
import type { PipeTransform } from '@nestjs/common';
import type { ApplicationConfig, ModuleRef, ModulesContainer } from '@nestjs/core';
import { moduleRefOf, type NestModule } from './instances.js';

/**
 * Makes a value for `APP_PIPE` that calls `listener` once every singleton is constructed, which is
 * when Nest installs global pipes. A testing module's `compile()` does so, and runs no lifecycle hook.
 */
export function onConstructed(
  config: ApplicationConfig | undefined,
  listener: () => void,
): PipeTransform {
  const signal: PipeTransform = { transform: (value: unknown) => value };
  if (!config) return signal;
  const addGlobalPipe = config.addGlobalPipe?.bind(config);
  config.addGlobalPipe = (pipe) => (pipe === signal ? listener() : addGlobalPipe(pipe));
  return signal;
}

/** A module and all that it imports. Other new modules may belong to a load that has not ended. */
export function modulesBehind(moduleRef: ModuleRef, modules: ModulesContainer): Set<NestModule> {
  const found = new Set([...modules.values()].filter((each) => moduleRefOf(each) === moduleRef));
  for (const module of found) for (const each of module.imports) found.add(each);
  return found;
}

/**
 * Puts two modules at opposite ends of each phase of shutdown, which goes by distance from the root.
 * Which one comes first depends on the version: Nest 11 reversed the order. Says whether it could.
 */
export function placeAtEnds(near: object, far: object, modules: ModulesContainer): boolean {
  const ends = [...modules.values()].filter(({ metatype }) => [near, far].includes(metatype));
  if (!ends.length || ends.some(({ distance }) => typeof distance !== 'number')) return false;
  for (const module of ends) module.distance = module.metatype === near ? -1 : Infinity;
  return true;
}
