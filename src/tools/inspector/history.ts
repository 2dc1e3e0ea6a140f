import type { Apollo, BusWarning } from '../../core/index.js';
import { builtinModule, type CarriedEvent } from '../../core/internal.js';
import { record, type Entry } from '../shared/recorder.js';
import { asText, describeTag } from './describe.js';
import { Story } from './story.js';

/** A story, with those of the events that its handlers sent. */
export interface Tree {
  readonly story: Story;
  readonly children: Tree[];
}

export interface Warning {
  readonly code: string;
  readonly name: string;
  readonly message: string;
}

/** Each list keeps between this many and twice as many. */
const KEPT = 500;
/** Deeper causes start a tree of their own, so that a loop stays readable. */
const DEEPEST = 12;

/** Follows a handler past an `await`. A browser has none, and there a later send is a root. */
const AsyncLocalStorage = builtinModule('async_hooks')?.AsyncLocalStorage;

/** The latest events of a bus, and what became of them. */
export class History {
  stories: Story[] = [];
  dead: Story[] = [];
  warnings: Warning[] = [];
  /** Since the last `clear`, whether still kept or not. */
  readonly counts = { events: 0, dead: 0, warnings: 0 };
  isPaused = false;
  /** When room runs out, stories whose tag passes are kept first. */
  isWanted: (name: string) => boolean = () => true;
  onChange = (): void => {};

  readonly #bus: Apollo;
  /** `null` for an event that came during a pause. */
  readonly #byEvent = new WeakMap<CarriedEvent, Story | null>();
  readonly #laterCause = AsyncLocalStorage && new AsyncLocalStorage<Story['cause']>();
  #cause: Story['cause'];
  #lastId = 0;

  constructor(bus: Apollo) {
    this.#bus = bus;
  }

  /** Returns the way to stop. */
  start(): () => void {
    const stop = record(this.#bus, {
      onEntry: (entry) => this.#add(entry),
      onWarning: (warning) => this.#warn(warning),
      around: (event, receiver, call) => this.#callAsCause(event, receiver, call),
    });
    return () => {
      stop();
      this.#laterCause?.disable();
    };
  }

  clear(): void {
    [this.stories, this.dead, this.warnings] = [[], [], []];
    Object.assign(this.counts, { events: 0, dead: 0, warnings: 0 });
  }

  /** Oldest first. A story whose cause is no longer kept is a root. */
  trees(): Tree[] {
    const roots: Tree[] = [];
    const byId = new Map<number | undefined, [Tree, depth: number]>();
    for (const story of this.stories) {
      const tree = { story, children: [] };
      const [parent, depth = DEEPEST] = byId.get(story.cause?.id) ?? [];
      (depth < DEEPEST ? parent!.children : roots).push(tree);
      byId.set(story.id, [tree, depth < DEEPEST ? depth + 1 : 0]);
    }
    return roots;
  }

  #add(entry: Entry): void {
    const story = this.#storyOf(entry.event);
    if (!story) return;
    try {
      story.add(entry);
    } catch {
      // A getter of the payload threw while a refusal was explained. The bus must not hear of it.
    }
    if (entry.kind === 'dead') {
      this.counts.dead++;
      this.dead = this.#with(this.dead, story);
    }
    this.onChange();
  }

  #storyOf(event: CarriedEvent): Story | null {
    let story = this.#byEvent.get(event);
    if (story !== undefined) return story;
    const cause = this.#cause ?? this.#laterCause?.getStore();
    story = this.isPaused ? null : new Story(++this.#lastId, event, cause);
    this.#byEvent.set(event, story);
    if (!story) return story;
    this.counts.events++;
    this.stories = this.#with(this.stories, story);
    return story;
  }

  #warn({ code, tag, message }: BusWarning): void {
    const text = asText(message.replace(/^apollo-rxbus: /, ''), 500);
    this.counts.warnings++;
    this.warnings = this.#with(this.warnings, { code, name: describeTag(tag), message: text });
    this.onChange();
  }

  #callAsCause(event: CarriedEvent, receiver: string, call: () => unknown): unknown {
    const story = this.#byEvent.get(event);
    const before = this.#cause;
    const cause = (this.#cause = story ? { id: story.id, receiver: asText(receiver) } : undefined);
    const { isStopped } = event;
    try {
      return this.#laterCause ? this.#laterCause.run(cause, call) : call();
    } finally {
      this.#cause = before;
      if (event.isStopped && !isStopped) story?.noteStop(receiver);
    }
  }

  #with<Item extends { readonly name: string }>(list: Item[], item: Item): Item[] {
    if (list.push(item) < 2 * KEPT) return list;
    const wanted = list.filter(({ name }) => this.isWanted(name));
    const others = list.filter(({ name }) => !this.isWanted(name));
    const kept = new Set([...others, ...wanted].slice(-KEPT));
    return list.filter((each) => kept.has(each));
  }
}
