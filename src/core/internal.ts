// What our other entry points need beyond the public API. Users cannot import it.
export { addMark, unplacedMarks } from './binding/marks.js';
export type {
  ATTACHED,
  Binding,
  ExtensionContext,
  INLINE_BINDINGS,
  INLINE_EXTENSIONS,
} from './binding/subscriber-binder.js';
export { rawOf } from './binding/subscription-handle.js';
export type { CarriedChange } from './bus/sticky-values.js';
export { TagIndex } from './bus/tag-index.js';
export { type AsyncContext, currentContext, withoutStores } from './delivery/async-context.js';
export type { CarriedEvent } from './delivery/carried-event.js';
export type { Carried, Outcome } from './delivery/envelope.js';
export { nearMissOf } from './delivery/filter.js';
export type { Handler } from './delivery/handler.js';
export { readHeaders } from './delivery/headers.js';
export type { ReceiverInfo } from './delivery/hooks.js';
export type { Observer } from './delivery/observer.js';
export type { Verdict } from './delivery/screen.js';
export type { Receiver } from './delivery/receiver.js';
export { DELIVERY_RULES, readTags, type Tags } from './delivery/options.js';
export { logError } from './delivery/settings.js';
export type { Source } from './event-types.js';
export { type Tag, quoteTag } from './event.js';
export { markLocal, portableFormOf } from './port/local-payloads.js';
export { type BridgePort, portOf } from './port/port-of.js';
export { PORT, type Port } from './port/port.js';
export { readingStarts } from './port/reading-start.js';
export {
  type Rules,
  anyValues,
  check,
  checkBoolean,
  checkCount,
  checkDuration,
  checkFunction,
  checkObject,
  checkOptions,
  oneOf,
  readOptions,
} from './support/arguments.js';
export { prototypesOf } from './support/classes.js';
export { isThenable } from './support/promises.js';
export { realmWide } from './support/realm.js';
export { builtinModule, IS_WORKERD } from './support/runtime.js';
