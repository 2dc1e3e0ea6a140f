import { RecentMap } from '../recent-map.js';

const FORMAT_VERSION = 1;

/** In microseconds. */
const CENTURY = 100 * 365 * 24 * 3600 * 1e6;

/** At most one of these is there; none stands for `undefined`. */
export interface Payload {
  /** A value that JSON holds exactly. */
  readonly data?: unknown;
  readonly devalue?: string;
  /** The text of the `serializer` option. */
  readonly custom?: string;
}

/** An event's id and headers. Older nodes write neither. `identityIn` checks what comes in. */
export interface Identity {
  readonly eventId?: string | undefined;
  readonly headers?: Readonly<Record<string, string | undefined>> | undefined;
}

interface Common extends Payload {
  /** The node that wrote the message; for an event or a sticky value, its first sender. */
  readonly from: string;
  readonly to?: string | undefined;
  readonly tag?: string;
}

export interface EventMessage extends Common, Identity {
  readonly kind: 'event';
  readonly tag: string;
  readonly seq: number;
  /** The nodes that have relayed it. */
  readonly via?: readonly string[] | undefined;
}

export interface StickyMessage extends Common, Identity {
  readonly kind: 'sticky' | 'remove';
  readonly tag: string;
  readonly time: number;
}

export interface Greeting extends Common {
  readonly kind: 'hello' | 'welcome' | 'bye';
}

export interface Question extends Common, Identity {
  readonly kind: 'seek' | 'request';
  readonly tag: string;
  readonly id: string;
  /** The nodes that it has passed, the caller first. */
  readonly via: readonly string[];
  /** Milliseconds that the caller will wait; left out for no limit. */
  readonly timeout?: number | undefined;
}

export interface Notice extends Common {
  readonly kind: 'searching' | 'offer' | 'decline' | 'cancel';
  readonly id: string;
}

const OUTCOMES = ['result', 'thrown', 'error', 'no-responder', 'timeout', 'unbound'] as const;

export interface Reply extends Common {
  readonly kind: 'reply';
  readonly id: string;
  readonly outcome: (typeof OUTCOMES)[number];
}

export type Message = EventMessage | StickyMessage | Greeting | Question | Notice | Reply;

export function isSticky(message: Message): message is StickyMessage {
  return message.kind === 'sticky' || message.kind === 'remove';
}

/** Orders the changes to one sticky value, in the same way on every node. */
export type Stamp = Pick<StickyMessage, 'time' | 'from'>;

export function isNewer(stamp: Stamp, than: Stamp | undefined): boolean {
  return !than || (stamp.time === than.time ? stamp.from > than.from : stamp.time > than.time);
}

/** How every event from `node` begins, so that an echo can be dropped without parsing it. */
export function eventPrefixOf(node: string): string {
  return `{"v":${FORMAT_VERSION},"from":"${node}","kind":"event"`;
}

const BRIDGE_HEAD = /^\{"v":1,"from":"(?:[\w-]{12}","kind":|[\w-]+","kind":"event".*"via":\[)/;

/** Whether it is laid out as a bridge writes it, and comes from a bridge's node id or was relayed. */
export function isWrittenByBridge(text: string): boolean {
  return BRIDGE_HEAD.test(text);
}

const heads = /* @__PURE__ */ new RecentMap<string, { from: string; text: string }>(256);

/** Events are nearly all the traffic, so their text up to the number is kept for each tag. */
function headOf({ from, tag }: EventMessage): string {
  let head = heads.get(tag);
  if (head?.from !== from) {
    // Joined, for a concatenation would be walked again each time that it is encoded.
    const text = [eventPrefixOf(from), `"tag":${JSON.stringify(tag)}`, '"seq":'].join(',');
    heads.set(tag, (head = { from, text }));
  }
  return head.text;
}

/** `payload` is what `Codec.write` gave. */
export function writeMessage(message: Message, payload = ''): string {
  if (message.kind === 'event' && !message.via && !message.headers) {
    const id = message.eventId ? `,"eventId":${JSON.stringify(message.eventId)}` : '';
    return `${headOf(message)}${message.seq}${id}${payload}}`;
  }
  const { from, kind, ...rest } = message;
  return `${JSON.stringify({ v: FORMAT_VERSION, from, kind, ...rest }).slice(0, -1)}${payload}}`;
}

type Fields = Readonly<Record<string, unknown>>;

/** A message that cannot be read, with its tag if that much could be. */
class UnreadableMessage extends Error {
  constructor(
    reason: string,
    readonly tag?: unknown,
  ) {
    super(reason);
  }
}

/** Checks all but the payload and the identity. Fields that it does not know are ignored. */
export function readMessage(text: unknown): Message {
  let fields: Fields | null;
  try {
    fields = typeof text === 'string' ? (JSON.parse(text) as Fields | null) : null;
  } catch {
    fields = null;
  }
  if (typeof fields?.v !== 'number') {
    throw new UnreadableMessage('it is malformed: not JSON text with a format version');
  }
  if (fields.v !== FORMAT_VERSION) {
    const reason = `its format version is ${fields.v}, and this node reads ${FORMAT_VERSION}`;
    throw new UnreadableMessage(reason, fields.tag);
  }
  const wrong = wrongField(fields);
  if (wrong) throw new UnreadableMessage(`it is malformed: bad "${wrong}"`, fields.tag);
  return fields as unknown as Message;
}

/** For an error report; `''` if the message has no tag that can be read. */
export function tagIn(text: unknown): string {
  try {
    return readMessage(text).tag ?? '';
  } catch (error) {
    const { tag } = error as UnreadableMessage;
    return typeof tag === 'string' ? tag : '';
  }
}

function wrongField(fields: Fields): string | undefined {
  const { kind, from, to, tag, id, via } = fields;
  if (!isNode(from)) return 'from';
  if (to !== undefined && !isNode(to)) return 'to';
  if (via !== undefined && !(Array.isArray(via) && via.every(isNode))) return 'via';
  if (tag !== undefined && !isText(tag)) return 'tag';
  switch (kind) {
    case 'event':
      if (!Number.isSafeInteger(fields.seq) || (fields.seq as number) < 1) return 'seq';
      return tag ? undefined : 'tag';
    case 'sticky':
    case 'remove':
      if (!isTime(fields.time)) return 'time';
      return tag ? undefined : 'tag';
    case 'seek':
    case 'request': {
      const { timeout = Infinity } = fields;
      if (typeof timeout !== 'number' || timeout <= 0) return 'timeout';
      if (!via) return 'via';
      if (!tag) return 'tag';
      return isText(id) ? undefined : 'id';
    }
    case 'reply':
      if (!OUTCOMES.includes(fields.outcome as never)) return 'outcome';
      return isText(id) ? undefined : 'id';
    case 'searching':
    case 'offer':
    case 'decline':
    case 'cancel':
      return isText(id) ? undefined : 'id';
    case 'hello':
    case 'welcome':
    case 'bye':
      return undefined;
    default:
      return 'kind';
  }
}

/** The limit moves with the clock, so that there is always a later time to outdo one with. */
function isTime(value: unknown): boolean {
  return Number.isSafeInteger(value) && (value as number) < Date.now() * 1000 + CENTURY;
}

function isText(value: unknown): boolean {
  return typeof value === 'string' && value !== '';
}

/** A node's id goes into subjects and into JSON as it is. */
function isNode(value: unknown): boolean {
  return typeof value === 'string' && /^[\w-]{1,64}$/.test(value);
}
