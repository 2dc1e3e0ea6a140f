import type { History, Tree } from './history.js';
import type { Outcome } from './story.js';

const SIGNS: Record<Outcome['tone'], string> = { took: '✓', waits: '…', refused: '–', failed: '✗' };

const LOOK_EVERY_MS = 20;
/** A tree that is still at work by then is printed as it stands. */
const PATIENCE_MS = 2000;

/** Prints each tree once it is over. Returns the way to stop, which prints the rest. */
export function printTrees(history: History, print: (text: string) => void): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let accountedFor = 0;
  const flush = (isLast: boolean): void => {
    timer = undefined;
    const missed = history.counts.events - accountedFor - history.stories.length;
    const trees = history
      .trees()
      .filter((tree) => isLast || isOver(tree) || Date.now() - tree.story.time > PATIENCE_MS);
    const printed = new Set(trees.flatMap(flatten).map(({ story }) => story));
    history.stories = history.stories.filter((story) => !printed.has(story));
    accountedFor += missed + printed.size;

    const lines = trees.flatMap(linesOf);
    if (missed > 0) lines.unshift(`… ${missed} events came too fast to be shown`);
    for (const { code, message } of history.warnings.splice(0)) lines.push(`! ${code}: ${message}`);
    if (history.stories.length > 0) history.onChange();
    if (lines.length > 0) print(lines.join('\n'));
  };
  history.onChange = () => void (timer ??= setTimeout(() => flush(false), LOOK_EVERY_MS));
  return () => {
    history.onChange = () => {};
    clearTimeout(timer);
    flush(true);
  };
}

function flatten(tree: Tree): Tree[] {
  return [tree, ...tree.children.flatMap(flatten)];
}

function isOver(tree: Tree): boolean {
  return flatten(tree).every(({ story }) => story.isOver);
}

function linesOf({ story, children }: Tree): string[] {
  const { name, marks, payload, cause } = story;
  const head = [name, ...marks.map((mark) => `[${mark}]`), payload, cause && `← ${cause.receiver}`];
  const branches = [
    ...story.outcomes().map(({ tone, receiver, text }) => [joined([SIGNS[tone], receiver, text])]),
    ...children.map(linesOf),
  ];
  const below = branches.flatMap((lines, at) => {
    const [first, others] = at === branches.length - 1 ? ['└─ ', '   '] : ['├─ ', '│  '];
    return lines.map((line, row) => (row === 0 ? first : others) + line);
  });
  return [joined(head), ...below];
}

function joined(words: (string | undefined)[]): string {
  return words.filter(Boolean).join(' ');
}
