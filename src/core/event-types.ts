/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-redundant-type-constituents -- filled by module augmentation */

import type { Observable, Subject } from 'rxjs';
import type { EventClass } from './event.js';

/** Tags declared by hand, each with its payload: `'cart.add': Item`. These win over generated ones. */
export interface ApolloEvents {}

/** Requests declared by hand, each as a function type: `'cart.total': (id: string) => number`. */
export interface ApolloRequests {}

/**
 * Written by generated files, each under a key of its own so that two packages never collide:
 * `'shop/src/apollo.generated': { events: { … }; requests: { … } }`.
 */
export interface GeneratedTypes {}

type Generated<Kind> = {
  [Binder in keyof GeneratedTypes]: GeneratedTypes[Binder][Kind & keyof GeneratedTypes[Binder]];
}[keyof GeneratedTypes];

type KeysOf<Maps> = Maps extends unknown ? keyof Maps & string : never;

/** A catch-all in one package must not erase the type that another gives the same tag. */
type Typed<Value> = unknown extends Value ? never : Value;

// The compiler remembers `KeysOf`, but would list all tags again at each call for a `keyof`.
type ValuesOf<Maps, T> = Maps extends unknown
  ? T extends KeysOf<Maps>
    ? ValueOf<Maps, T>
    : never
  : never;
type ValueOf<Map, T extends string> = Map extends Record<T, infer Value> ? Typed<Value> : never;

type Lookup<ByHand, Maps, T, Otherwise> = T extends keyof ByHand
  ? ByHand[T]
  : [ValuesOf<Maps, T>] extends [never]
    ? Otherwise
    : ValuesOf<Maps, T>;

/** Any string; the editor completes the known ones. */
export type EventTag = KeysOf<ApolloEvents | Generated<'events'>> | (string & {});
export type RequestTag = KeysOf<ApolloRequests | Generated<'requests'>> | (string & {});

/** The payload of a tag, or `Otherwise` for a tag that nothing declares. */
export type PayloadOf<T extends string, Otherwise = unknown> = Lookup<
  ApolloEvents,
  Generated<'events'>,
  T,
  Otherwise
>;

/** The payload as an argument list: it may be left out only where `undefined` will do. */
export type PayloadArguments<Payload, Options> = undefined extends Payload
  ? [data?: Payload, options?: Options | undefined]
  : [data: Payload, options?: Options | undefined];

type ResponderOf<T> = Lookup<ApolloRequests, Generated<'requests'>, T, undefined>;

// Against `void` the compiler leaves the return type alone, which it may still be inferring.
type ArgumentOf<Responder, Otherwise> = Responder extends (...data: infer Data) => void
  ? Data extends []
    ? undefined
    : Data[0]
  : Otherwise;

export type RequestOf<T extends string, Otherwise = unknown> = ArgumentOf<
  ResponderOf<T>,
  Otherwise
>;

export type ResultOf<T extends string> =
  ResponderOf<T> extends (...data: never) => infer Result ? Answer<Awaited<Result>> : unknown;

/** An Observable answers with its last value. A Subject is the answer itself. */
type Answer<Result> =
  Result extends Observable<infer Value>
    ? Result extends Subject<Value>
      ? Result
      : Value
    : Result;

/** What a receiver can name. */
export type Source = EventTag | EventClass;

/** What a receiver of `T` is handed. */
export type Received<T, Otherwise = unknown> = T extends string
  ? PayloadOf<T, Otherwise>
  : T extends EventClass<infer Instance>
    ? Instance
    : never;
