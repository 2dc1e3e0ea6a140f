let isReloading = false;

/** For what a hot update cannot renew. The first reason is the one that the console shows. */
export function reload(reason: string): void {
  if (isReloading) return;
  isReloading = true;
  console.warn(`[apollo-rxbus] Reloading: ${reason}.`);
  location.reload();
}
