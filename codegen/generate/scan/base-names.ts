import { EVERYTHING } from './outline.js';

// Most subclasses have nothing to do with the bus, and parsing them all would double a run's time.

/** What a module imports, and may extend. */
export interface ImportedBase {
  readonly specifier: string;
  /** The name of the export. */
  readonly name: string;
}

const COMMENT = /\/\/.*[\r\n]|\/\*(?:[^*]|\*(?!\/))*\*\//g;
const IMPORT = new RegExp(
  String.raw`\bimport\b((?:${COMMENT.source}|[^;'"()/])*?)\bfrom\s*['"]([^'"\n]+)['"]`,
  'g',
);
const DECLARATION = /\b(?:const|let|var|namespace|import)\s+([^\s=:]+)\s*[=:{]/g;
const TYPE_ARGUMENTS = /<[^<>]*>/g;

/** Type arguments that run on beyond this are left to the parser. */
const LOOK_AHEAD = 400;

/** It may name too many. Missing if it takes the parser to tell, as for `extends Mixin(Base)`. */
export function importedBasesIn(text: string): ImportedBase[] | undefined {
  const names: string[][] = [];
  for (const { 0: keyword, index } of text.matchAll(/\bextends\b\s*/g)) {
    const start = index + keyword.length;
    const rest = withoutTypeArguments(text.slice(start, start + LOOK_AHEAD));
    const [, name, next = ''] = /^([\p{ID_Continue}$.]*)\s*(.?)/u.exec(rest)!;
    if (/[(<[/]/.test(next)) return undefined;
    names.push(name!.split('.'));
  }
  for (const [, declared] of text.matchAll(DECLARATION)) {
    if (names.some(([head]) => head === declared)) return undefined;
  }
  const imports = importsIn(text);
  return names.flatMap(([head, member = EVERYTHING]) => {
    const imported = imports.get(head!);
    return imported?.name === EVERYTHING ? { ...imported, name: member } : (imported ?? []);
  });
}

/** By local name. */
function importsIn(text: string): Map<string, ImportedBase> {
  const imports = new Map<string, ImportedBase>();
  for (const [, clause, specifier] of text.matchAll(IMPORT)) {
    const [outside, inside = ''] = clause!.replace(COMMENT, ' ').split(/[{}]/);
    const add = (list: string, nameOf: (local: string) => string): void => {
      for (const item of list.split(',')) {
        const [local, keyword, name] = (item.match(/\*|[^\s*]+/g) ?? []).reverse();
        if (!local) continue;
        imports.set(local, {
          specifier: specifier!,
          name: keyword === 'as' ? name! : nameOf(local),
        });
      }
    };
    add(outside!, () => 'default');
    add(inside, (local) => local);
  }
  return imports;
}

function withoutTypeArguments(code: string): string {
  const shorter = code.replaceAll('=>', '').replace(TYPE_ARGUMENTS, '');
  return shorter === code ? code : withoutTypeArguments(shorter);
}
