import { check } from '../../../core/internal.js';
import type { Transport, TransportConnection, TransportHost } from '../transport.js';
import { ignore } from '../waiting.js';

// Structural types, so that users need neither the DOM's declarations nor Node's.

/** A web `Worker`, a worker's `self`, or a `MessagePort`. */
interface WebPort {
  postMessage(message: unknown): void;
  addEventListener(type: string, listener: (event: unknown) => void): void;
  removeEventListener(type: string, listener: (event: unknown) => void): void;
  start?(): void;
}

/** A Node `Worker`, a forked child, `process` in that child, or one of Electron's ports. */
interface NodePort {
  postMessage?(message: unknown): void;
  send?(message: object, callback: (error: Error | null) => void): unknown;
  on(type: string, listener: (message: unknown) => void): unknown;
  off(type: string, listener: (message: unknown) => void): unknown;
  start?(): void;
  readonly connected?: boolean;
  readonly threadId?: number;
}

/** Our messages go under this key, so that the port can carry others too. */
const KEY = 'apollo-rxbus';

/** A link can open while the one before it is still closing, and must not be signed off by it. */
const linkCounts = new WeakMap<object, number>();

/**
 * Reaches the one bus at the other end of a port. The port stays the caller's to close.
 *
 * @example
 * await bridge(bus, messagePort(new Worker(url)), { tags: 'image.*' }); // in the page
 * await bridge(bus, messagePort(self), { tags: 'image.*' }); // in the worker
 */
export function messagePort(port: WebPort | NodePort): Transport {
  // A window would take messages from any origin.
  const isWindow = !!port && (port as { window?: unknown }).window === port;
  const { postMessage, send } = (isWindow ? {} : Object(port)) as Record<string, unknown>;
  check(
    typeof (postMessage ?? send) === 'function' && ('addEventListener' in port || 'on' in port),
    'port',
    'a worker, a MessagePort, or either side of a forked process',
  );
  return { name: 'messagePort', open: (host) => connect(port, host) };
}

function connect(port: WebPort | NodePort, host: TransportHost): TransportConnection {
  const { connected, threadId } = port as NodePort;
  if (connected === false || threadId === -1) {
    throw new Error('apollo-rxbus: the other end of the port has exited');
  }
  const signal = (word: string): Promise<void> => (async () => post(port, word))().catch(ignore);
  let hasPeer = false;
  let isLeaving = false;
  const setPeer = (present: boolean): void => {
    if (present === hasPeer) return;
    hasPeer = present;
    host.setStatus(present ? 'connected' : 'disconnected');
  };

  // Either end may open first, and what it posts before the other listens may be lost.
  const stop = listen(port, host, (message) => {
    if (typeof message !== 'object' || message === null || !(KEY in message)) return;
    const text = message[KEY];
    if (text === 'open' || text === 'ready') {
      isLeaving = false;
      if (text === 'open') {
        setPeer(false);
        void signal('ready');
      }
      setPeer(true);
    } else if (text === 'close') {
      isLeaving = true;
      // Later, so that the messages before it are handled while their sender counts as there.
      queueMicrotask(() => isLeaving && setPeer(false));
    } else {
      host.receive(text);
    }
  });
  linkCounts.set(port, (linkCounts.get(port) ?? 0) + 1);
  void signal('open');

  return {
    paired: true,
    send: ({ text }) => (hasPeer ? post(port, text) : undefined),
    close() {
      stop();
      const others = linkCounts.get(port)! - 1;
      linkCounts.set(port, others);
      return others ? undefined : signal('close');
    },
  };
}

function post(port: WebPort | NodePort, text: string): void | Promise<void> {
  if (port.postMessage) return port.postMessage({ [KEY]: text });
  return new Promise((resolve, reject) => {
    (port as NodePort).send!({ [KEY]: text }, (error) => (error ? reject(error) : resolve()));
  });
}

/** Returns the way to stop listening. */
function listen(
  port: WebPort | NodePort,
  host: TransportHost,
  receive: (message: unknown) => void,
): () => void {
  const end = (): void => host.setStatus('closed');
  if ('addEventListener' in port) {
    const unwrap = (event: unknown): void => receive((event as { data: unknown }).data);
    port.addEventListener('message', unwrap);
    port.addEventListener('close', end);
    port.start?.();
    return () => {
      port.removeEventListener('message', unwrap);
      port.removeEventListener('close', end);
    };
  }
  // Electron wraps a message as the web does, on a port that is otherwise Node's.
  const unwrap = (message: unknown): void =>
    receive(KEY in Object(message) ? message : (Object(message) as { data?: unknown }).data);
  const endings = port.postMessage ? ['exit', 'close'] : ['disconnect'];
  port.on('message', unwrap);
  for (const ending of endings) port.on(ending, end);
  port.start?.();
  return () => {
    port.off('message', unwrap);
    for (const ending of endings) port.off(ending, end);
  };
}
