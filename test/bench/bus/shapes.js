/** How many different handler functions, or subscriber classes, a contestant meets. */
export const SHAPES = 10;

// Through an object's keys, so that the strings are interned as literals in a program are.
const interned = (strings) => Object.keys(Object.fromEntries(strings.map((each) => [each, 0])));
const range = (length, make) => interned(Array.from({ length }, (_, at) => make(at)));

export const MANY_TAGS = range(1000, (at) => `area${at % 50}.event${at}`);

/** Each of `PATTERN_TAGS` matches exactly one of `PATTERNS`. */
export const PATTERNS = range(100, (at) => (at % 2 ? `area${at}.*.done` : `area${at}.**`));
export const PATTERN_TAGS = range(1000, (at) => `area${at % 100}.job${at}.done`);

export const USER_TAGS = range(20_000, (at) => `user.${at}.changed`);

/**
 * Ten functions with a source of their own each. An engine inlines a call site that has only
 * ever seen one function, which no emitter in a real program enjoys.
 */
export const HANDLER_SHAPES = [
  (counter) => (n) => void (counter.total += n),
  (counter) => (n) => void (counter.total += n),
  (counter) => (n) => void (counter.total += n),
  (counter) => (n) => void (counter.total += n),
  (counter) => (n) => void (counter.total += n),
  (counter) => (n) => void (counter.total += n),
  (counter) => (n) => void (counter.total += n),
  (counter) => (n) => void (counter.total += n),
  (counter) => (n) => void (counter.total += n),
  (counter) => (n) => void (counter.total += n),
];

/** Three more, for a payload that is an object. */
export const POSTED_SHAPES = [
  (counter) => (event) => void (counter.total += event.n),
  (counter) => (event) => void (counter.total += event.n),
  (counter) => (event) => void (counter.total += event.n),
];

/** Three that share a tag, and each take one kind of its payloads. */
export const KINDS = ['added', 'changed', 'removed'];
export const CHOOSING_SHAPES = [
  (counter) => (event) => void (event.kind === 'added' && (counter.total += event.n)),
  (counter) => (event) => void (event.kind === 'changed' && (counter.total += event.n)),
  (counter) => (event) => void (event.kind === 'removed' && (counter.total += event.n)),
];

const eachShape = (tagsOf) => Array.from({ length: SHAPES }, (_, shape) => tagsOf(shape));
export const WARM_TAGS = range(SHAPES, (at) => `warm${at}`);

/** For each group of receivers, the tags of each shape in it. */
export const GROUPS = {
  // Both a shared tag and one each, since some emitters treat a lone handler differently.
  warm: eachShape((shape) => ['warm', WARM_TAGS[shape]]),
  none: [],
  one: [['one']],
  three: [['three'], ['three'], ['three']],
  sticky: [['sticky'], ['sticky'], ['sticky']],
  users: [['user.*.changed']],
  ten: eachShape(() => ['ten']),
  many: eachShape((shape) => MANY_TAGS.filter((_, at) => (at + shape) % SHAPES < 3)),
  patterns: eachShape((shape) => PATTERNS.filter((_, at) => at % SHAPES === shape)),
  row: [['row']],
  io: [['io']],
  computation: [['computation']],
};
