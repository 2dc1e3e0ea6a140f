import type { Selector, SelectorType } from 'css-what';
import type { ChildNode, Element, ParentNode } from 'domhandler';
import { load } from './libraries.js';
import { isPseudoElement, parseSelector, selectorFault } from './selector.js';

/** A name that differs in more of its characters is another word, and not a slip. */
const MOST_DIFFERENCE = 0.5;

const WHOLE_PAGE = /^\s*(?:<!--[^]*?-->\s*)*<(?:!doctype|html|body)[\s>]/i;

export interface Selection {
  /** In the order of the page, and then those inside a `<template>`. */
  readonly elements: readonly Element[];
  /** False if the selector has a condition that only the running page decides, like `:checked`. */
  readonly isExact: boolean;
}

/** The elements of an HTML file. What a `<template>` holds counts as standing in its place. */
export class Template {
  readonly elements: Element[] = [];
  readonly #root: Element;
  readonly #insideTemplate = new Set<Element>();

  constructor(html: string) {
    const { Element } = load('domhandler');
    const { parse, parseFragment } = load('parse5');
    const { adapter } = load('parse5-htmlparser2-tree-adapter');
    const options = { treeAdapter: adapter, sourceCodeLocationInfo: true };
    const tree = WHOLE_PAGE.test(html) ? parse(html, options) : parseFragment(html, options);
    this.#root = new Element('root', {});
    this.#adopt(this.#root, tree.children, false);
  }

  /** Throws if the selector is malformed. */
  select(selector: string): Selection {
    const { selectAll } = load('css-select');
    let isExact = true;
    const loosen = (token: Selector): Selector => {
      if (!('data' in token) || token.name === 'scope') return token;
      if (token.name === 'host') return { ...token, name: 'scope', data: null };
      if (Array.isArray(token.data)) {
        return { ...token, data: token.data.map((tokens) => tokens.map(loosen)) } as Selector;
      }
      isExact = false;
      return { type: 'universal' as SelectorType.Universal, namespace: null };
    };
    const query = parseSelector(selector)
      .filter((tokens) => !tokens.some(isPseudoElement))
      .map((tokens) => tokens.map(loosen));
    const found = selectAll<ChildNode, Element>(query, this.#root, { relativeSelector: false });
    const rank = (element: Element): number => Number(this.#insideTemplate.has(element));
    return { elements: found.sort((a, b) => rank(a) - rank(b)), isExact };
  }

  /** A selector that matches, and that `selector` is probably a misspelling of. */
  suggest(selector: string): string | undefined {
    const { closest, distance } = load('fastest-levenshtein');
    const names = this.elements
      .flatMap(namesOf)
      .filter((name) => /^[#.]?[a-z_][\w-]*$/i.test(name));
    if (!names.length) return undefined;
    // Brackets are matched only to be passed over.
    const mended = selector.replace(/\[.*?\]|:[\w-]+|[#.]?[\w-]+/g, (part) => {
      if (/^[[:]/.test(part)) return part;
      const name = closest(part, names);
      return distance(part, name) <= part.length * MOST_DIFFERENCE ? name : part;
    });
    return !selectorFault(mended) && this.select(mended).elements.length ? mended : undefined;
  }

  #adopt(parent: ParentNode, nodes: readonly ChildNode[], isInsideTemplate: boolean): void {
    const { Element, isDocument, isTag } = load('domhandler');
    const { adapter } = load('parse5-htmlparser2-tree-adapter');
    for (const node of nodes.filter(isTag)) {
      // css-select looks for lower-case names, and parse5 keeps the case of SVG's.
      const attributes = Object.entries(node.attribs).map(
        ([name, value]) => [name.toLowerCase(), value] as const,
      );
      const element = new Element(node.name.toLowerCase(), Object.fromEntries(attributes));
      element.namespace = node.namespace;
      element.sourceCodeLocation = node.sourceCodeLocation;
      adapter.appendChild(parent, element);
      this.elements.push(element);
      if (isInsideTemplate) this.#insideTemplate.add(element);

      const content = node.children.find(isDocument);
      if (content) this.#adopt(parent, content.children, true);
      else this.#adopt(element, node.children, isInsideTemplate);
    }
  }
}

/** The simple selectors that match an element. */
function namesOf({ name, attribs }: Element): string[] {
  const classes = attribs.class?.match(/\S+/g) ?? [];
  return [...(attribs.id ? [`#${attribs.id}`] : []), ...classes.map((each) => `.${each}`), name];
}
