import path from 'node:path';
import { ATTACHED } from '../../shared/binder-format.js';
import { append } from '../../shared/append.js';
import type { Export } from '../../shared/model.js';
import type { Splice } from '../../processors/api/code.js';
import { PACKAGE_NAME } from '../../project/packages.js';
import type { BoundClass } from './bound-classes.js';
import { headerOf } from './header.js';
import { ModuleWriter, namesUsedBy, type WriterOptions } from './module-writer.js';
import { fits, indent, isVariableName, quote } from '../../syntax/printing.js';

const SUFFIX = '.lazy.generated.ts';

/** An object of the chunk's own: under `sideEffects: false`, bundlers skip what only re-exports. */
const EXPORT = 'loaded';

const ATTACH = [
  '/** The bus finds these bindings on the class, so they need no `init`. */',
  'const add: AddSubscriber = (type, bindings, extensions = []) => {',
  '  const value = { bindings, extensions };',
  `  Object.defineProperty(type, ${quote(ATTACHED)}, { value, configurable: true });`,
  '};',
];

/** A generated module that `lazy` imports: it passes values on, and brings their bindings. */
export interface LazyChunk {
  readonly file: string;
  /** By the name under which it passes them on. */
  readonly values: ReadonlyMap<string, Export>;
  readonly bound: readonly BoundClass[];
}

export function isLazyChunkName(name: string): boolean {
  return name.toLowerCase().endsWith(SUFFIX);
}

/** A chunk for each group, and for each other lazy module that has bindings to bring. */
export function planChunks(
  folder: string,
  lazies: readonly (readonly [Splice, Export])[],
  boundBehind: (files: readonly string[]) => readonly BoundClass[],
): { chunks: LazyChunk[]; chunkExportOf: WriterOptions['chunkExportOf'] } {
  const together = new Map<string, (readonly [Splice, Export])[]>();
  for (const lazy of lazies) {
    const group = groupOf(lazy[0]);
    append(together, group === undefined ? `file ${lazy[1].file}` : `group ${group}`, lazy);
  }
  const chunks: LazyChunk[] = [];
  const exports = new Map<Splice, Export>();
  const stems = new Set<string>();
  for (const key of [...together.keys()].sort()) {
    const members = together.get(key)!;
    const [first, firstExport] = members[0]!;
    const bound = boundBehind(members.map(([, { file }]) => file));
    if (groupOf(first) === undefined && !bound.length) continue;

    const stem = claim(stems, stemOf(groupOf(first) ?? path.parse(firstExport.file).name), '-');
    const file = `${folder}/${stem}${SUFFIX}`;
    const values = new Map<string, Export>();
    const names = new Map<string, string>();
    const taken = new Set(['__proto__']);
    for (const [splice, exported] of members) {
      const identity = JSON.stringify([exported.file, exported.path]);
      const wanted = isVariableName(splice.of.name) ? splice.of.name : 'Value';
      const name = names.get(identity) ?? claim(taken, wanted, '');
      names.set(identity, name);
      values.set(name, exported);
      exports.set(splice, { file, specifier: undefined, path: [EXPORT, name] });
    }
    chunks.push({ file, values, bound });
  }
  return { chunks, chunkExportOf: (splice) => exports.get(splice) };
}

export function emitLazyChunk({ values, bound }: LazyChunk, options: WriterOptions): string {
  const writer = new ModuleWriter(options, [EXPORT, 'Object', ...namesUsedBy(bound)]);
  const { scope } = writer;
  const members = [...values].map(([name, exported]) => {
    const expression = scope.import(exported, 'value', name);
    return expression === name ? name : `${name}: ${expression}`;
  });
  const line = `export const ${EXPORT} = { ${members.join(', ')} };`;
  const exports = fits(line, 0)
    ? [line]
    : [`export const ${EXPORT} = {`, ...indent(members.map((member) => `${member},`)), '};'];
  const additions = writer.printAdditions(bound);
  return [
    ...headerOf(),
    '',
    ...(bound.length ? [`import type { AddSubscriber } from '${PACKAGE_NAME}';`] : []),
    ...scope.printImports(),
    '',
    ...exports,
    ...(bound.length ? ['', ...ATTACH, '', ...additions] : []),
    ...writer.printGuards(),
    '',
  ].join('\n');
}

function groupOf(splice: Splice): string | undefined {
  return splice.kind === 'lazy' ? splice.group : undefined;
}

function stemOf(text: string): string {
  const words = text.toLowerCase().match(/[a-z\d]+/g) ?? ['chunk'];
  return words.join('-').slice(0, 60);
}

/** Takes `wanted` if it is free, else that with a number. */
function claim(taken: Set<string>, wanted: string, separator: string): string {
  let name = wanted;
  for (let count = 2; taken.has(name); count++) name = `${wanted}${separator}${count}`;
  taken.add(name);
  return name;
}
