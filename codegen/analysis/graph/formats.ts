import { HTML_MARK, toHtml } from './html.js';
import { MERMAID_MARK, toMermaid } from './mermaid.js';
import type { Graph } from './model.js';

export const FORMATS = {
  mermaid: toMermaid,
  json: (graph: Graph): string => `${JSON.stringify(graph, undefined, 2)}\n`,
  html: toHtml,
};

export type Format = keyof typeof FORMATS;

export function isFormat(name: string): name is Format {
  return Object.hasOwn(FORMATS, name);
}

export function formatFor(file = ''): Format {
  return /\.html?$/i.test(file) ? 'html' : /\.json$/i.test(file) ? 'json' : 'mermaid';
}

/** Whether a file is a graph in any format, and not a document that quotes one. */
export function isGraphOutput(text: string): boolean {
  const start = text.slice(0, 200).replace(/\s+/g, ' ').trim();
  return [
    `flowchart LR ${MERMAID_MARK}`,
    `<!doctype html> ${HTML_MARK}`,
    '{ "generator": "apollo-rxbus",',
  ].some((opening) => start.startsWith(opening));
}
