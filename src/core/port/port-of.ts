import { NEVER } from 'rxjs';
import type { Apollo } from '../apollo.js';
import type { AskElsewhere } from '../bus/requests.js';
import { PORT, type Port } from './port.js';

/** The members that a bus of any release has, or that we can stand in for. */
export type BridgePort = Omit<
  Port,
  | 'hold'
  | 'bindEach'
  | 'classOf'
  | 'bindAs'
  | 'deliverStored'
  | 'stores'
  | 'onDelay'
  | 'settings'
  | 'receivers'
  | 'atWork'
  | 'linkStore'
>;

type State = Pick<Port, 'responders' | 'responderChanges'> & {
  askElsewhere: AskElsewhere | undefined;
  readonly index: Map<string, unknown>;
};

/** What a bus of the first release holds at `PORT`. */
type FirstPort = [
  state: State,
  wrap: (...event: unknown[]) => object,
  publish: (state: State, event: object) => void,
  publishAndWait: (state: State, event: object) => Promise<void>,
  request: (state: State, ...request: unknown[]) => Promise<unknown>,
  fail: (state: State, event: object, receiver: string, error: unknown) => void,
];

/** The shared bus may come from an older copy of the package, which tells less. */
export function portOf(bus: Apollo): BridgePort {
  const port = bus[PORT];
  const openCall = () => (): void => {};
  if (!Array.isArray(port)) return { ...port, openCall: port.openCall?.bind(port) ?? openCall };
  const [state, wrap, publish, publishAndWait, request, fail] = port as unknown as FirstPort;
  return {
    openCall,
    send: (...event) => publish(state, wrap(...event)),
    sendAsync: (...event) => publishAndWait(state, wrap(...event)).then(() => 'handled'),
    request: (...event) => request(state, ...event),
    report: (error, receiver, tag, data, origin) =>
      fail(state, wrap(tag, data, false, origin), receiver, error),
    warn: ({ message }) => console.warn('%s', message),
    link: (tags, send) =>
      bus.on(tags, send as never, { observeOn: 'immediate', priority: Infinity }),
    // It cannot tell a link from a receiver, so every tag counts as received, as it did then.
    receiverTags: () => [...state.index.keys()],
    hasReceiver: (tag) => bus.hasObservers(tag),
    isWatched: () => true,
    receiverChanges: NEVER,
    forwardRequests: (askElsewhere) => (state.askElsewhere = askElsewhere),
    responders: state.responders,
    responderChanges: state.responderChanges,
  };
}
