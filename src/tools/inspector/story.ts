import { nearMissOf, type CarriedEvent, type Receiver, type Tag } from '../../core/internal.js';
import type { Entry } from '../shared/recorder.js';
import { asText, describeError, describeTag, describeValue } from './describe.js';

/** What the receivers of one name did with an event. Instances of a class share one. */
interface Part {
  /** One that accepted it, whose options and inbox explain a missing call. */
  taker?: Receiver;
  accepted: number;
  called: number;
  ended: number;
  milliseconds: number;
  refusal?: string;
  failure?: string;
}

/** One line under an event. */
export interface Outcome {
  readonly tone: 'took' | 'waits' | 'refused' | 'failed';
  /** Empty if the line is about nobody in particular. */
  readonly receiver: string;
  readonly text: string;
}

/** An event's receivers may have endless names. */
const MOST_PARTS = 100;

/** What became of one event. */
export class Story {
  readonly tag: Tag;
  readonly name: string;
  readonly payload: string;
  readonly marks: readonly string[];
  readonly time = Date.now();
  isDead = false;
  #stoppedBy: string | undefined;
  readonly #isRequest: boolean;
  readonly #parts = new Map<string, Part>();

  /** `cause` is the id of the story, and the name of the receiver, that sent it. */
  constructor(
    readonly id: number,
    event: CarriedEvent,
    readonly cause: { readonly id: number; readonly receiver: string } | undefined,
  ) {
    const { tag, data, sticky, remote, isReplay, isRequest, isStored, attempt } = event;
    this.tag = tag;
    this.name = describeTag(tag);
    this.payload = describeValue(data);
    this.#isRequest = isRequest;
    this.marks = [
      isRequest && 'request',
      sticky && (isReplay ? 'replay' : 'sticky'),
      remote && 'remote',
      isStored && `attempt ${attempt}`,
    ].filter((mark) => typeof mark === 'string');
  }

  get isOver(): boolean {
    return this.outcomes().every(({ tone }) => tone !== 'waits');
  }

  add(entry: Entry): void {
    if (entry.kind === 'sent') return;
    if (entry.kind === 'dead') return void (this.isDead = true);
    if (entry.kind === 'screened') return this.#screen(entry);
    const part = this.#partOf(entry.receiver);
    if (entry.kind === 'called') part.called++;
    if (entry.kind === 'reported') part.failure = describeError(entry.error);
    if (entry.kind !== 'ended') return;
    part.ended++;
    part.milliseconds += entry.milliseconds;
    if (entry.failure) part.failure = describeError(entry.failure.error);
  }

  noteStop(receiver: string): void {
    this.#stoppedBy ??= asText(receiver);
  }

  outcomes(): Outcome[] {
    const outcomes = [...this.#parts].flatMap(([name, part]) => outcomesOf(asText(name), part));
    const note = (text: string, receiver = ''): number =>
      outcomes.push({ tone: 'refused', receiver, text });
    if (this.#stoppedBy) note('stopped it, so later receivers were skipped', this.#stoppedBy);
    const stored = this.marks.includes('sticky') ? ', but it is stored for readers' : '';
    if (this.isDead) note(`dead: nobody ${outcomes.length ? 'took' : 'receives'} it${stored}`);
    else if (!outcomes.length && this.#isRequest) note('no responder on this bus');
    else if (!outcomes.length) note('not delivered: it waits its turn, or a hook kept it back');
    return outcomes;
  }

  #screen({ event, receiver, verdict }: Entry & { kind: 'screened' }): void {
    const { name, kind } = receiver.handler;
    const part = this.#partOf(kind === 'link' ? 'a bridge or store' : name);
    if (verdict === 'accepted') {
      part.accepted++;
      part.taker = receiver;
    } else if (verdict === 'failed') {
      part.failure ??= 'its filter failed on the payload';
    } else {
      part.refusal ??= `the payload ${refusalOf(receiver, event.data)}`;
    }
  }

  #partOf(receiver: string): Part {
    const isFull = this.#parts.size >= MOST_PARTS && !this.#parts.has(receiver);
    const name = isFull ? 'others' : receiver;
    const part = this.#parts.get(name) ?? { accepted: 0, called: 0, ended: 0, milliseconds: 0 };
    this.#parts.set(name, part);
    return part;
  }
}

function refusalOf({ handler }: Receiver, data: unknown): string {
  const wanted = handler.expects?.flatMap(({ class: name, where = {} }) => [
    ...(name ? [`a ${name}`] : []),
    ...Object.entries(where).map(([key, values]) => `${key}: ${values.map(String).join(' | ')}`),
  ]);
  const otherType = wanted?.length
    ? `is not what it takes (${wanted.join(', ')})`
    : `(${data === null ? 'null' : typeof data}) is not of its type`;
  return asText(nearMissOf(handler, data) ?? otherType);
}

function outcomesOf(receiver: string, part: Part): Outcome[] {
  const { taker, accepted, called, ended, milliseconds, refusal, failure } = part;
  const times = (count: number): string => (count > 1 ? ` ×${count}` : '');
  const lines: [Outcome['tone'], string][] = [];
  if (failure !== undefined) lines.push(['failed', `failed: ${failure}`]);
  if (ended > (failure === undefined ? 0 : 1)) {
    lines.push(['took', `took it${times(ended)} in ${milliseconds.toFixed(1)} ms`]);
  }
  if (called > ended) lines.push(['waits', `is at work${times(called - ended)}`]);
  if (accepted > called && failure === undefined) lines.push(whyUncalled(taker!));
  if (refusal !== undefined) lines.push(['refused', `refused: ${refusal}`]);
  return lines.map(([tone, text]) => ({ tone, receiver, text }));
}

function whyUncalled({ handler, inbox, isClosed }: Receiver): [Outcome['tone'], string] {
  const { durable, backpressure, observeOn } = handler.options;
  if (handler.kind === 'link') return ['took', 'was offered it'];
  if (durable !== undefined) return ['took', `gets it from the store, as ${asText(durable)}`];
  if (isClosed) return ['refused', 'was not called, and is unbound'];
  if (inbox?.work) return ['waits', `waits for ${inbox.pauseCount ? 'its last call' : observeOn}`];
  if (backpressure === 'drop' || backpressure === 'latest') {
    return ['refused', `was busy, and '${backpressure}' dropped it`];
  }
  return ['refused', 'was not called: a hook kept it back, or the payload changed'];
}
