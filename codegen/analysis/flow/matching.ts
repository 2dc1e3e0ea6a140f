import type { ClassInfo, ClassTag, FlowTag } from './model.js';

type TextTag = Exclude<FlowTag, ClassTag>;

/** Whether an event sent with one tag may reach a receiver of the other. */
export function mayReach(sent: FlowTag, received: FlowTag): boolean {
  if (isClassTag(sent) || isClassTag(received)) {
    if (!isClassTag(sent) || !isClassTag(received)) return false;
    if (received.kind === 'dynamic-class') return true;
    if (sent.kind === 'dynamic-class') return hasKeys(received.type, sent.keys);
    return sent.type.lineage.includes(received.type.id) || mayHaveClass(sent, received.type);
  }
  if (sent.kind === 'name') return covers(received, sent.text);
  if (received.kind === 'name') return covers(sent, received.text);
  // Both have a hole, which can take whatever the other needs between its two ends.
  const [a, b] = [partsOf(sent), partsOf(received)];
  const [startA, startB, endA, endB] = [a[0]!, b[0]!, a.at(-1)!, b.at(-1)!];
  return (
    (startA.startsWith(startB) || startB.startsWith(startA)) &&
    (endA.endsWith(endB) || endB.endsWith(endA))
  );
}

/** Whether it reaches that receiver whatever happens at run time. */
export function mustReach(sent: FlowTag, received: FlowTag): boolean {
  if (sent.kind === 'class') {
    return received.kind === 'class' && sent.type.lineage.includes(received.type.id);
  }
  return !isDynamic(sent) && !isDynamic(received) && mayReach(sent, received);
}

/** Whether an object of which only `tag` is known may be a direct instance of `type`. */
export function mayHaveClass(tag: FlowTag, type: ClassInfo): boolean {
  if (tag.kind === 'dynamic-class') return hasKeys(type, tag.keys);
  if (tag.kind !== 'class') return false;
  const { id } = tag.type;
  return tag.orSubclass ? [...type.lineage, ...type.implemented].includes(id) : type.id === id;
}

export function isDynamic({ kind }: FlowTag): boolean {
  return kind === 'dynamic' || kind === 'dynamic-class';
}

/** Whether no part of the tag's text is known, or its class is not. */
export function isUnknown(tag: FlowTag): boolean {
  return tag.kind === 'dynamic' ? !tag.parts.join('') : tag.kind === 'dynamic-class';
}

/** The tag as a person would write it. */
export function nameOf(tag: FlowTag): string {
  if (tag.kind === 'dynamic') return tag.parts.join('${…}');
  if (tag.kind === 'dynamic-class') return '${class}';
  return tag.kind === 'class' ? tag.type.name : tag.text;
}

/** The same for equal tags, and only for them. */
export function keyOf(tag: FlowTag): string {
  return `${tag.kind} ${tag.kind === 'class' ? tag.type.id : nameOf(tag)}`;
}

/** What lies around the `*` and `**` segments. */
export function splitAtWildcards(text: string): string[] {
  return text.split(/(?<=^|\.)\*\*?(?=\.|$)/);
}

export function isClassTag(tag: FlowTag): tag is ClassTag {
  return tag.kind === 'class' || tag.kind === 'dynamic-class';
}

function hasKeys(type: ClassInfo, keys: readonly string[]): boolean {
  return keys.every(type.hasMember);
}

function partsOf(tag: TextTag): readonly string[] {
  return tag.kind === 'dynamic' ? tag.parts : splitAtWildcards(tag.text);
}

function covers(tag: TextTag, text: string): boolean {
  if (tag.kind === 'name') return tag.text === text;
  if (tag.kind === 'pattern') return matchesPattern(tag.text.split('.'), text.split('.'));
  const [start, end] = [tag.parts[0]!, tag.parts.at(-1)!];
  if (!text.startsWith(start) || !text.endsWith(end)) return false;
  let at = start.length;
  for (const part of tag.parts.slice(1, -1)) {
    const found = text.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return at <= text.length - end.length;
}

function matchesPattern(pattern: readonly string[], segments: readonly string[]): boolean {
  // How many segments the pattern so far can have taken, fewest first.
  let taken = [0];
  for (const wanted of pattern) {
    const open = taken.filter((count) => count < segments.length);
    if (!open.length) return false;
    taken =
      wanted === '**'
        ? segments.map((_, at) => at + 1).slice(open[0])
        : open.filter((at) => wanted === '*' || wanted === segments[at]).map((at) => at + 1);
  }
  return taken.includes(segments.length);
}
