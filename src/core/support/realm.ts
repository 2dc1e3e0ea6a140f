/** One value per JavaScript realm, however many copies of this package are loaded. */
export function realmWide<T>(name: string, create: () => T): T {
  return ((globalThis as Record<symbol, T>)[Symbol.for(`apollo-rxbus.${name}`)] ??= create());
}
