import { isPattern } from '../../shared/model.js';
import { ts } from '../../project/typescript.js';
import type { Constant } from '../../syntax/constants.js';
import type { Workspace } from './workspace.js';

/** The options of `forRoot` that change what a tag means. */
export interface TagRules {
  readonly wildcard: boolean;
  readonly delimiter: string;
}

/** An event's name, as far as it is known before the program runs. */
export type OldTag = { readonly node: ts.Expression } & (
  | { readonly kind: 'text' | 'path'; readonly text: string }
  | { readonly kind: 'dynamic' | 'dynamic path' | 'symbol'; readonly text?: undefined }
);

export function readTag(
  { checker, constants }: Workspace,
  node: ts.Expression,
  rules: TagRules,
): OldTag {
  const constant = constants.evaluate(node);
  const text = textOf(constant);
  if (text !== undefined) return { kind: 'text', node, text };
  // An array is one name in parts. Without `wildcard` it is used as a key, which joins it with commas.
  const parts = constant.kind === 'array' ? constant.items.map(textOf) : [undefined];
  if (!parts.includes(undefined))
    return { kind: 'path', node, text: parts.join(separatorOf(rules)) };
  const type = checker.getTypeAtLocation(node);
  const members = type.isUnion() ? type.types : [type];
  if (members.some(({ flags }) => flags & ts.TypeFlags.ESSymbolLike))
    return { kind: 'symbol', node };
  const isPath = members.some((each) => checker.isArrayType(each) || checker.isTupleType(each));
  return { kind: isPath ? 'dynamic path' : 'dynamic', node };
}

export function separatorOf({ wildcard, delimiter }: TagRules): string {
  return wildcard ? delimiter : ',';
}

/** EventEmitter2's `**` also matches no segment at all. These tags match what ours would miss. */
export function shorterForms(tag: string): string[] {
  let forms: string[][] = [[]];
  for (const segment of tag.split('.')) {
    const longer = forms.map((form) => [...form, segment]);
    forms = segment === '**' ? [...longer, ...forms] : longer;
  }
  return [...new Set(forms.map((form) => form.join('.')))].filter((form) => form && form !== tag);
}

/** Whether one event can match both. A tag that is not known may match any. */
export function mayOverlap(a: OldTag, b: OldTag): boolean {
  if (a.text === undefined || b.text === undefined) return true;
  return isPattern(a.text) || isPattern(b.text)
    ? overlaps(a.text.split('.'), b.text.split('.'))
    : a.text === b.text;
}

function overlaps(a: readonly string[], b: readonly string[]): boolean {
  if (a[0] === '**') return overlaps(a.slice(1), b) || (b.length > 0 && overlaps(a, b.slice(1)));
  if (b[0] === '**') return overlaps(b, a);
  if (!a.length || !b.length) return a.length === b.length;
  return (a[0] === b[0] || a[0] === '*' || b[0] === '*') && overlaps(a.slice(1), b.slice(1));
}

function textOf(constant: Constant): string | undefined {
  if (constant.kind === 'unknown')
    return constant.nameOf && ts.getNameOfDeclaration(constant.nameOf.valueDeclaration)?.getText();
  return constant.kind === 'literal' && typeof constant.value === 'string'
    ? constant.value
    : undefined;
}
