import type { Files } from '../../project/files.js';
import { ts } from '../../project/typescript.js';
import { calleeOf, decoratorsIn } from '../../syntax/decorators.js';
import { looksLikeOurs } from './class-reader.js';

/** What compilers make of `@Receive(…) name`: standard decorators, legacy ones, and our plugin. */
const COMPILED = [
  /\b_([\w$]+?)_dec(?:orators)?\d* = \[[^;=]*?\bReceive\b/g,
  /\bReceive\)?\([^;]*?\.prototype,\s*['"]([\w$]+)/g,
  /\bmethod:\s*['"]([\w$]+)['"],\s*(?:wrapped:[^,]+,\s*)?options:/g,
];

/** The names of the receivers behind a declaration file, which shows no decorators itself. */
export function receiversBehind(files: Files, declarations: string): string[] {
  const source = files.disk.sourceOf?.(declarations);
  const parsed = source && files.parseDeclarations(source);
  if (parsed) {
    return decoratorsIn(parsed)
      .filter((node) => looksLikeOurs(node) && !calleeOf(node).getText().endsWith('Respond'))
      .flatMap(({ parent }) => (ts.isMethodDeclaration(parent) ? parent.name.getText() : []));
  }
  const code = files.disk.read(declarations.replace(/\.d\.([cm]?)ts$/, '.$1js'))?.text ?? '';
  return COMPILED.flatMap((pattern) => Array.from(code.matchAll(pattern), ([, name]) => name!));
}
