import type { Element } from 'domhandler';
import type {
  ClassDeclaration,
  ClassExpression,
  Node,
  ReadContext,
  Reference,
  Value,
} from '../../api/api.js';
import { globalType, lineageOf, mappedType, type ActualType } from './dom-types.js';
import type { ViewUse } from './model.js';
import { Template } from './template.js';

const FAMILIES: Readonly<Record<string, string>> = {
  'http://www.w3.org/2000/svg': 'SVGElement',
  'http://www.w3.org/1998/Math/MathML': 'MathMLElement',
};

export function readView(
  node: ClassDeclaration | ClassExpression,
  path: Value,
  pathAt: Node,
  context: ReadContext,
): ViewUse | undefined {
  const refuse = (message: string): undefined => void context.error(pathAt, message);
  if (typeof path !== 'string') return refuse('@View takes the path of an HTML file');
  const html = context.readFile(path);
  if (html === undefined)
    return refuse(`there is no ${path}; the path starts at this file's folder`);
  if (!globalType('HTMLElementTagNameMap', node)) {
    return refuse('@View needs the types of the DOM; add "dom" to "lib" in the tsconfig');
  }

  const bases: Reference[] = [];
  for (let base = node.getBaseClass(); base; base = base.getBaseClass()) {
    bases.push(context.reference(base));
  }
  const elementTypes = new Template(html).elements.map((element) => typeOf(element, node));
  return { kind: 'view', owner: context.reference(node), bases, path, html, elementTypes };
}

function typeOf({ name, namespace, attribs }: Element, at: Node): ActualType {
  const family = FAMILIES[namespace!] ?? 'HTMLElement';
  const map = `${family}TagNameMap`;
  const tags = globalType(map, at)
    ?.getProperties()
    .map((tag) => tag.getName());
  const tag = tags?.find((each) => each.toLowerCase() === name);
  const type = tag ? mappedType(map, tag, at) : globalType(family, at);
  const isCustom = 'is' in attribs || (!tag && name.includes('-'));
  return { lineage: type ? lineageOf(type) : [family], mayBeSubclass: isCustom };
}
