import type { Diagram } from './diagram.js';

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A box, by its middle. */
export type Frame = Point & Size;

/** An arrow's bends, and the place of its label. */
export interface Curve extends Point {
  readonly points: readonly Point[];
}

export interface Layout extends Size {
  readonly isDownwards: boolean;
  /** By the boxes' ids. */
  readonly frames: ReadonlyMap<string, Frame>;
  /** In the order of the arrows. */
  readonly curves: readonly Curve[];
}

// The part of dagre that is used. Its own types do not resolve under `nodenext`.
interface DagreGraph {
  setGraph(settings: object): void;
  setNode(id: string, size: Size): void;
  setEdge(from: string, to: string, label: object, name: string): void;
  graph(): Size;
  node(id: string): Frame;
  edge(from: string, to: string, name: string): Curve;
}

/** Set by the script before the page's own. */
declare const dagre: {
  readonly graphlib: { readonly Graph: new (options: object) => DagreGraph };
  layout(graph: DagreGraph): void;
};

export interface Sizes {
  readonly boxes: readonly Size[];
  /** Missing for an arrow with no label. */
  readonly labels: readonly (Size | undefined)[];
}

/** Runs from left to right, unless a long chain makes that too wide and downwards is narrower. */
export function layOut(diagram: Diagram, sizes: Sizes, maxWidth: number): Layout {
  const across = layOutTowards('LR', diagram, sizes);
  if (across.width <= maxWidth) return across;
  const down = layOutTowards('TB', diagram, sizes);
  return down.width < across.width ? down : across;
}

function layOutTowards(rankdir: 'LR' | 'TB', { boxes, arrows }: Diagram, sizes: Sizes): Layout {
  const graph = new dagre.graphlib.Graph({ multigraph: true });
  graph.setGraph({ rankdir, nodesep: 14, edgesep: 8, ranksep: 36, marginx: 20, marginy: 20 });
  // Dagre writes its results into the objects that it is given.
  boxes.forEach(({ id }, at) => graph.setNode(id, { ...sizes.boxes[at]! }));
  arrows.forEach(({ from, to }, at) =>
    graph.setEdge(from, to, { ...sizes.labels[at], labelpos: 'c' }, String(at)),
  );
  dagre.layout(graph);
  const { width, height } = graph.graph();
  return {
    width,
    height,
    isDownwards: rankdir === 'TB',
    frames: new Map(boxes.map(({ id }) => [id, graph.node(id)])),
    curves: arrows.map(({ from, to }, at) => graph.edge(from, to, String(at))),
  };
}
