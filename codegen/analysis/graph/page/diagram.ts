import type { Endpoint, GraphTag } from '../model.js';

// The boxes and arrows of a drawing, for the page and for Mermaid.

export interface Box {
  readonly id: string;
  readonly title: string;
  /** The second line, which may be empty. */
  readonly note: string;
  /** Missing for a function. */
  readonly tag?: GraphTag;
}

export interface Arrow {
  readonly from: string;
  readonly to: string;
  readonly label: string;
  /** A `call` leads from a handler to a function that sends for it. */
  readonly kind: 'event' | 'durable' | 'request' | 'call';
}

export interface Diagram {
  readonly boxes: readonly Box[];
  readonly arrows: readonly Arrow[];
}

const MOST_LINES = 3;

/** A function that receives one tag and sends another is one box, so that chains show. */
export function diagramOf(tags: readonly GraphTag[]): Diagram {
  const scopes = new Map<string, { id: string; endpoints: Endpoint[] }>();
  const arrows = new Map<string, Arrow>();
  const addToFunction = (endpoint: Endpoint): string => {
    const scope = scopes.get(endpoint.scope) ?? { id: `f${scopes.size}`, endpoints: [] };
    scopes.set(endpoint.scope, scope);
    scope.endpoints.push(endpoint);
    return scope.id;
  };
  const tagBoxes = tags.map((tag, at): Box => {
    const id = `t${at}`;
    const addArrow = (from: string, to: string, endpoint: Endpoint): void => {
      const label = labelOf(endpoint, tag);
      const kind = tag.kind === 'request' ? 'request' : endpoint.durable ? 'durable' : 'event';
      arrows.set(`${from} ${to} ${label}`, { from, to, label, kind });
    };
    for (const sender of tag.senders) addArrow(addToFunction(sender), id, sender);
    for (const receiver of tag.receivers) addArrow(id, addToFunction(receiver), receiver);
    return { id, tag, title: escapeInvisible(tag.name), note: traitsOf(tag).join(', ') };
  });
  for (const { id: to, endpoints } of scopes.values()) {
    for (const caller of endpoints.flatMap(({ calledBy }) => calledBy)) {
      const from = scopes.get(caller)?.id;
      if (from) arrows.set(`${from} ${to}`, { from, to, label: 'calls', kind: 'call' });
    }
  }
  const functionBoxes = [...scopes.values()].map(({ id, endpoints }) =>
    functionBoxOf(id, endpoints),
  );
  return { boxes: [...tagBoxes, ...functionBoxes], arrows: [...arrows.values()] };
}

function functionBoxOf(id: string, endpoints: readonly Endpoint[]): Box {
  const { name, file } = endpoints[0]!;
  const lines = [...new Set(endpoints.filter((it) => it.file === file).map((it) => it.line))];
  lines.sort((a, b) => a - b);
  const shown = lines.slice(0, MOST_LINES).join(', ') + (lines.length > MOST_LINES ? ', ...' : '');
  return { id, title: escapeInvisible(name), note: `${escapeInvisible(file)}:${shown}` };
}

/** What sets a tag apart from a plain event, in words. */
export function traitsOf({ kind, form, bridged, stored, orphan }: GraphTag): string[] {
  return [
    kind === 'event' ? '' : kind,
    form === 'exact' ? '' : form,
    bridged ? 'bridged' : '',
    stored ? 'stored' : '',
    orphan?.replace('-', ' ') ?? '',
  ].filter(Boolean);
}

/** Spells out the characters that would break a line, show as nothing, or turn the text around. */
export function escapeInvisible(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Cs}\u2028-\u202E\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function labelOf({ tag: written, sticky, durable }: Endpoint, { name }: GraphTag): string {
  return [written !== name && escapeInvisible(written), sticky && 'sticky', durable && 'durable']
    .filter(Boolean)
    .join(', ');
}
