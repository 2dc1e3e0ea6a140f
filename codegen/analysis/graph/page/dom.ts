import type { GraphTag } from '../model.js';

type Attributes = Readonly<Record<string, string | number>>;
type Child = Node | string;

// Strings become text nodes, so nothing from the project is ever read as markup.

export function element(name: string, attributes: Attributes, ...children: Child[]): HTMLElement {
  return fill(document.createElement(name), attributes, children);
}

export function svgElement(name: string, attributes: Attributes, ...children: Child[]): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', name), attributes, children);
}

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

/** The CSS class that colours a tag. */
export function cssClassOf({ orphan, kind }: GraphTag): string {
  return orphan ? 'orphan' : kind;
}

export function plural(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

function fill<Kind extends Element>(node: Kind, attributes: Attributes, children: Child[]): Kind {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}
