import type { Role } from '../model.js';

/** A method or a function of this package, and what its arguments mean. */
export interface Operation {
  readonly name: string;
  readonly role: Role;
  /** What names the tags: an argument, its class, or `tags` in the third. */
  readonly takes: 'tag' | 'patterns' | 'instance' | 'bridge-options' | 'router-options' | 'nothing';
  /** Set for what is no method of the bus. */
  readonly isFunction?: boolean;
  readonly isSticky?: boolean;
  readonly returnsBinder?: boolean;
  // The positions of arguments.
  /** Default 0. */
  readonly tags?: number;
  readonly payload?: number;
  readonly handler?: number;
  readonly options?: number;
  readonly ofType?: number;
}

const OPERATIONS: readonly Operation[] = [
  { name: 'send', role: 'send', takes: 'tag', payload: 1 },
  { name: 'sendAsync', role: 'send', takes: 'tag', payload: 1 },
  { name: 'sendSerial', role: 'send', takes: 'tag', payload: 1 },
  { name: 'collect', role: 'send', takes: 'tag', payload: 1 },
  { name: 'sendSticky', role: 'send', takes: 'tag', payload: 1, isSticky: true },
  { name: 'post', role: 'send', takes: 'instance', payload: 0 },
  { name: 'postAsync', role: 'send', takes: 'instance', payload: 0 },
  { name: 'postSticky', role: 'send', takes: 'instance', payload: 0, isSticky: true },
  { name: 'createRouter', role: 'send', takes: 'router-options', isSticky: true, isFunction: true },
  // Its role is decided at each place where the subject is used.
  { name: 'subject', role: 'send', takes: 'tag' },
  { name: 'on', role: 'receive', takes: 'patterns', handler: 1, options: 2, returnsBinder: true },
  {
    name: 'useReceive',
    role: 'receive',
    takes: 'patterns',
    handler: 1,
    options: 2,
    isFunction: true,
  },
  { name: 'iterate', role: 'receive', takes: 'patterns', options: 1 },
  { name: 'toObservable', role: 'receive', takes: 'patterns', ofType: 1 },
  { name: 'toObservableSticky', role: 'receive', takes: 'patterns', ofType: 1, isSticky: true },
  { name: 'nextEvent', role: 'receive', takes: 'patterns', tags: 1, isFunction: true },
  { name: 'getStickyEvent', role: 'read', takes: 'tag', ofType: 1, isSticky: true },
  { name: 'stickySignal', role: 'read', takes: 'tag', isSticky: true, isFunction: true },
  { name: 'useSticky', role: 'read', takes: 'tag', isSticky: true, isFunction: true },
  { name: 'request', role: 'request', takes: 'tag', payload: 1 },
  { name: 'respond', role: 'respond', takes: 'tag', handler: 1, returnsBinder: true },
  { name: 'bridge', role: 'bridge', takes: 'bridge-options', isFunction: true },
  { name: 'durable', role: 'store', takes: 'bridge-options', isFunction: true },
  { name: 'bind', role: 'bind', takes: 'instance', options: 1, returnsBinder: true },
  { name: 'bindUntilDestroyed', role: 'bind', takes: 'instance', isFunction: true },
  { name: 'useBind', role: 'bind', takes: 'instance', isFunction: true },
  { name: 'unbind', role: 'unbind', takes: 'instance' },
  { name: 'reset', role: 'unbind', takes: 'nothing' },
];

export const OPERATION_BY_NAME: ReadonlyMap<string, Operation> = new Map(
  OPERATIONS.map((operation) => [operation.name, operation]),
);
