import type { GraphTag } from '../model.js';
import type { Arrow, Box, Diagram } from './diagram.js';
import { cssClassOf, svgElement } from './dom.js';
import { layOut, type Curve, type Frame, type Layout, type Point, type Sizes } from './layout.js';

const TITLE_FONT = '600 13px system-ui, sans-serif';
const NOTE_FONT = '11px system-ui, sans-serif';
const MOST_CHARACTERS = 40;

const ruler = document.createElement('canvas').getContext('2d')!;

/** Each tag is a link. */
export function draw(
  diagram: Diagram,
  maxWidth: number,
  linkTo: (tag: GraphTag) => string,
  chosen?: GraphTag,
): SVGSVGElement {
  const { boxes, arrows } = diagram;
  const layout = layOut(diagram, sizesOf(diagram), maxWidth);
  const { width, height, frames, curves } = layout;
  const head = {
    id: 'head',
    viewBox: '0 0 8 8',
    refX: 7,
    refY: 4,
    // Not in stroke widths, or a durable handler's thick arrow would have a huge head.
    markerUnits: 'userSpaceOnUse',
    markerWidth: 8,
    markerHeight: 8,
    orient: 'auto',
  };
  const svg = svgElement(
    'svg',
    { viewBox: `0 0 ${width} ${height}` },
    svgElement('marker', head, svgElement('path', { d: 'M0 0L8 4L0 8z' })),
    ...arrows.map((arrow, at) => drawArrow(arrow, curves[at]!, layout)),
    ...boxes.map((box) =>
      drawBox(box, frames.get(box.id)!, linkTo, !!chosen && box.tag?.id === chosen.id),
    ),
  );
  if (!chosen) traceOnHover(svg, arrows);
  return svg as SVGSVGElement;
}

function sizesOf({ boxes, arrows }: Diagram): Sizes {
  return {
    boxes: boxes.map((box) => {
      const [title, note] = linesOf(box);
      const width = Math.max(widthOf(title, TITLE_FONT), widthOf(note, NOTE_FONT));
      return { width: width + (box.tag ? 30 : 20), height: note ? 42 : 30 };
    }),
    labels: arrows.map(({ label }) =>
      label ? { width: widthOf(clip(label), NOTE_FONT), height: 12 } : undefined,
    ),
  };
}

function drawBox(
  box: Box,
  { x, y, width, height }: Frame,
  linkTo: (tag: GraphTag) => string,
  isChosen: boolean,
): SVGElement {
  const { id, tag } = box;
  const [title, note] = linesOf(box);
  const classes = `box ${tag ? cssClassOf(tag) : 'function'}${isChosen ? ' chosen' : ''}`;
  return svgElement(
    tag ? 'a' : 'g',
    { class: classes, 'data-boxes': id, ...(tag && { href: linkTo(tag) }) },
    svgElement('title', {}, `${box.title}\n${box.note}`.trim()),
    svgElement('rect', {
      x: x - width / 2,
      y: y - height / 2,
      width,
      height,
      rx: tag ? height / 2 : 5,
    }),
    svgElement('text', { class: 'title', x, y: note ? y - 8 : y }, title),
    svgElement('text', { x, y: y + 9 }, note),
  );
}

function drawArrow(arrow: Arrow, curve: Curve, { frames, isDownwards }: Layout): SVGElement {
  const [from, to] = [frames.get(arrow.from)!, frames.get(arrow.to)!];
  const direction = Math.sign(isDownwards ? to.y - from.y : to.x - from.x);
  // An arrow that runs backwards keeps clear of the others' ends.
  const aside = direction < 0 ? 8 : 0;
  const sideOf = ({ x, y, width, height }: Frame, side: number): Point =>
    isDownwards
      ? { x: x + aside, y: y + (side * height) / 2 }
      : { x: x + (side * width) / 2, y: y + aside };
  const bends = curve.points.length > 3 || arrow.label ? curve.points.slice(1, -1) : [];
  const points = [sideOf(from, direction), ...bends, sideOf(to, -direction)];
  const steps = points.map(({ x, y }, at) => {
    const last = points[at - 1];
    if (!last) return `M${x} ${y}`;
    const [midX, midY] = [(last.x + x) / 2, (last.y + y) / 2];
    const controlPoints = isDownwards ? [last.x, midY, x, midY] : [midX, last.y, midX, y];
    return `C${controlPoints.join(' ')} ${x} ${y}`;
  });
  return svgElement(
    'g',
    {
      class: `arrow ${arrow.kind}`,
      'data-boxes': `${arrow.from} ${arrow.to}`,
    },
    svgElement('path', { d: steps.join(''), 'marker-end': 'url(#head)' }),
    ...(arrow.label ? [svgElement('text', { x: curve.x, y: curve.y }, clip(arrow.label))] : []),
  );
}

/** Fades all but the box under the pointer or the keyboard's focus, and its neighbours. */
function traceOnHover(svg: SVGElement, arrows: readonly Arrow[]): void {
  const trace = (id: string | undefined): void => {
    const touching = arrows.filter(({ from, to }) => from === id || to === id);
    const near = new Set(touching.flatMap(({ from, to }) => [from, to, `${from} ${to}`]));
    svg.classList.toggle('tracing', !!id);
    for (const part of svg.querySelectorAll<SVGElement>('[data-boxes]')) {
      part.classList.toggle('near', near.has(part.dataset.boxes!));
    }
  };
  for (const box of svg.querySelectorAll<SVGElement>('.box')) {
    box.onpointerenter = () => trace(box.dataset.boxes);
    box.onpointerleave = () => trace(undefined);
    if (!box.hasAttribute('href')) continue;
    box.onfocus = () => trace(box.dataset.boxes);
    box.onblur = () => trace(undefined);
  }
}

/** A long path loses its start, since the file and the line are at its end. */
function linesOf({ title, note }: Box): [title: string, note: string] {
  const letters = [...note];
  const isLong = letters.length > MOST_CHARACTERS;
  return [clip(title), isLong ? `…${letters.slice(-MOST_CHARACTERS).join('')}` : note];
}

function clip(text: string): string {
  const letters = [...text];
  return letters.length > MOST_CHARACTERS ? `${letters.slice(0, MOST_CHARACTERS).join('')}…` : text;
}

function widthOf(text: string, font: string): number {
  ruler.font = font;
  return Math.ceil(ruler.measureText(text).width);
}
