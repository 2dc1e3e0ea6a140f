// Most subclasses have nothing to do with the bus, and parsing them all would double a run's time.

const EXTENDS = /\bextends\b\s*/g;
const IMPORT = /\bimport\b[^;'"()]*?\bfrom\s*['"][^'"\n]+['"]/g;
const TYPE_ARGUMENTS = /<[^<>]*>/g;

/** Type arguments that run on beyond this are left to the parser. */
const LOOK_AHEAD = 400;

/**
 * A module of a few lines that names all that the classes of `text` may extend, and imports it as
 * `text` does. Missing if that takes the parser, as for `extends Mixin(Base)`.
 */
export function basesAsModule(text: string): string | undefined {
  const names = new Set<string>();
  for (const { 0: keyword, index } of text.matchAll(EXTENDS)) {
    const start = index + keyword.length;
    const rest = withoutTypeArguments(text.slice(start, start + LOOK_AHEAD));
    const [, name, next = ''] = /^([\p{ID_Continue}$.]*)\s*(.?)/u.exec(rest)!;
    if (/[(<[/]/.test(next)) return undefined;
    if (name) names.add(name.replace(/\.+$/, ''));
  }
  const heads = [...names].map((name) => name.split('.')[0]!);
  const declared = [...text.matchAll(/\b(?:const|let|var|namespace|import)\s+([^\s=:]+)\s*[=:{]/g)];
  if (declared.some(([, name]) => heads.includes(name!))) return undefined;
  const imports = (text.match(IMPORT) ?? []).filter((it) => heads.some((at) => it.includes(at)));
  return imports.length ? [...imports, ...names].join(';\n') : '';
}

function withoutTypeArguments(code: string): string {
  const shorter = code.replaceAll('=>', '').replace(TYPE_ARGUMENTS, '');
  return shorter === code ? code : withoutTypeArguments(shorter);
}
