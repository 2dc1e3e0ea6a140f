import { HANDLER_KINDS } from '../../shared/handler-kinds/index.js';
import { mayHaveDecorators } from '../../project/preview.js';
import { PACKAGE_NAME } from '../../project/packages.js';
import { absolutePath, isInstalled } from '../../project/paths.js';

const SCRIPT = String.raw`\.[cm]?[jt]sx?`;
const COMPONENT = String.raw`\.(?:vue|svelte|astro|html)`;

/** The ids of the modules that can hold a class. */
export const CANDIDATE_ID = new RegExp(`(?:${SCRIPT}|${COMPONENT})(?:$|\\?)`);

export const SCRIPT_ID = new RegExp(`^[^?]*${SCRIPT}(?:$|\\?)`);

export const DECORATOR_NAME = new RegExp(
  `\\b(?:${HANDLER_KINDS.map((it) => it.decorator).join('|')})\\b`,
);

/** With these, Vite gives something about the file, not the file's code. */
const NOT_THE_CODE = /[?&](?:raw|url|worker|sharedworker)(?:&|$)/;

export interface Candidate {
  readonly file: string;
  /** An embedded script lies in a file that TypeScript cannot read, such as a `.vue`. */
  readonly isEmbedded: boolean;
  readonly isVirtual: boolean;
}

/** What a bundler's id stands for, unless it plainly cannot have our decorators. */
export function candidateOf(id: string, code: string): Candidate | undefined {
  if (!CANDIDATE_ID.test(id) || NOT_THE_CODE.test(id)) return undefined;
  const file = fileOf(id);
  // Dependencies are large, and full of `@` in strings.
  const namesOurs = (): boolean => DECORATOR_NAME.test(code) || code.includes(`${PACKAGE_NAME}/`);
  if (isInstalled(file) && !(namesOurs() && mayHaveDecorators(code))) return undefined;
  const isEmbedded = !SCRIPT_ID.test(id);
  return { file, isEmbedded, isVirtual: id.startsWith('\0') };
}

export function fileOf(id: string): string {
  return absolutePath(id.replace(/^\0|\?.*$/gs, ''));
}
