/** Registered, because the bridge may come from another copy of the package. */
const PORTABLE: unique symbol = /* @__PURE__ */ Symbol.for('apollo-rxbus.portable');

/**
 * Marks a sticky payload as one that no pattern takes across a bridge. A link that names its tag
 * sends `portable` in its place. The mark is on the payload, for a program may use the tag itself.
 */
export function markLocal<Payload extends object>(payload: Payload, portable: object): Payload {
  return Object.defineProperty(payload, PORTABLE, { value: portable });
}

/** `undefined` unless the payload is marked as local. */
export function portableFormOf(payload: unknown): object | undefined {
  return (payload as { [PORTABLE]?: object } | null | undefined)?.[PORTABLE];
}
