import type { Files } from '../../project/files.js';
import { EVERYTHING, outlineOf, type ImportedName } from './outline.js';

/** The file that declares a module's export, by syntax alone and through any re-exports. */
export function declaringFileOf(
  files: Files,
  fileName: string,
  name: string,
  seen = new Set<string>(),
): string | undefined {
  const key = `${name}\0${fileName}`;
  const file = seen.has(key) ? undefined : files.parseDeclarations(fileName);
  if (!file) return undefined;
  seen.add(key);
  const follow = (imported: ImportedName): string | undefined => {
    const target = files.resolveWritten(imported.from.text, fileName)?.resolvedFileName;
    if (!target || imported.name === EVERYTHING) return target;
    return declaringFileOf(files, target, imported.name, seen);
  };

  const { exports, locals, stars } = outlineOf(file);
  const exported = exports.get(name);
  const meaning = typeof exported === 'string' ? locals.get(exported)?.[0] : exported;
  if (meaning) return 'from' in meaning ? follow(meaning) : fileName;
  for (const from of stars) {
    const found = follow({ from, name });
    if (found) return found;
  }
  return undefined;
}
