import { fileURLToPath } from 'node:url';
import { absolutePath, isInside, relativePath } from '../../project/paths.js';

const GENERATOR = absolutePath(fileURLToPath(new URL('../..', import.meta.url)));
const FRAME = /^\s+at (?:.*?\()?((?:file:|\/|[A-Za-z]:\\).*?)(:\d+):\d+\)?$/gm;

/** What users' code threw, on one line, with the nearest place in that code. */
export function describeThrown(cause: unknown, folder: string): string {
  const { message = cause, stack = '' } = Object(cause) as Partial<Error>;
  const what = String(message)
    .replace(/\nRequire stack:[^]*/, '')
    .replace(/\s+/g, ' ')
    .trim();
  for (const [, source, line] of String(stack).matchAll(FRAME)) {
    const file = absolutePath(source!.startsWith('file:') ? fileURLToPath(source!) : source!);
    const isLibrary = /\/node_modules\/(@?ts-morph|jiti)\//.test(file);
    if (!isLibrary && !isInside(GENERATOR, file)) {
      return `${what} (at ${relativePath(folder, file)}${line})`;
    }
  }
  return what;
}
