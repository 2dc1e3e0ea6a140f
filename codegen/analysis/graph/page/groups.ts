import type { GraphTag } from '../model.js';

/** The name of each tag's group. */
export type Groups = ReadonlyMap<GraphTag, string>;

/** A folder with more tags than this is split into its own folders. */
const MOST_IN_FOLDER = 30;

/** By the first segment. A tag with only one, or a class, goes by the folder that sends it. */
export function groupsOf(tags: readonly GraphTag[]): Groups {
  const groups = new Map<GraphTag, string>();
  const addByFolder = (members: readonly GraphTag[], depth: number): void => {
    for (const [folder, inside] of groupBy(members, (tag) => folderOf(tag, depth))) {
      const hasFolders = inside.some((tag) => folderOf(tag, depth + 1) !== folder);
      if (hasFolders && inside.length > MOST_IN_FOLDER) addByFolder(inside, depth + 1);
      else for (const tag of inside) groups.set(tag, folder);
    }
  };
  for (const [segment, members] of groupBy(tags, firstSegmentOf)) {
    if (segment) for (const tag of members) groups.set(tag, segment);
    else addByFolder(members, 1);
  }
  return groups;
}

export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

function firstSegmentOf({ name }: GraphTag): string {
  return /^[^.:/]+(?=[.:/])/.exec(name)?.[0] ?? '';
}

/** With a closing slash, which no first segment has. */
function folderOf({ senders, receivers }: GraphTag, depth: number): string {
  const folders = (senders[0] ?? receivers[0])!.file.split('/').slice(0, -1);
  return `${folders.slice(0, depth).join('/') || '.'}/`;
}
