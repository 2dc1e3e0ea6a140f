import { PACKAGE_NAME } from '../../project/packages.js';
import { GENERATED_MARK } from '../../project/preview.js';

const COMPANION = '// Written with it: ';

/**
 * The first lines of a generated file. The main one lists the others, which is how a later run
 * knows what to remove.
 */
export function headerOf(companions: readonly string[] = []): string[] {
  return [
    `${GENERATED_MARK} Do not edit: run \`npx ${PACKAGE_NAME} generate\` instead.`,
    ...companions.map((name) => COMPANION + name),
  ];
}

export function companionsIn(text: string): string[] {
  const lines = text.split(/\r?\n/).filter((line) => line.startsWith(COMPANION));
  return lines.map((line) => line.slice(COMPANION.length)).filter((name) => !/[/\\]/.test(name));
}
