import type { DurableHost } from './durable-host.js';

/** `connecting` lasts until the first contact; `closed` is final. */
export type LinkStatus = 'connecting' | 'connected' | 'disconnected' | 'closed';

/** Carries text between nodes, keeping each sender's order. The bridge does everything else. */
export interface Transport {
  /** Stands in error reports. */
  readonly name: string;
  open(host: TransportHost): TransportConnection | Promise<TransportConnection>;
  /**
   * Set if this node's events come back from a store: with `stream`, in place of local delivery.
   * @internal
   */
  readonly ownEvents?: 'inline' | 'stream' | undefined;
}

/** What a bridge offers its transport. */
export interface TransportHost {
  /** The id of this node. */
  readonly node: string;
  /** The tags and patterns that the link allows, as they are written in messages. */
  readonly tags: readonly string[];
  /** Hands over a message. Never throws; echoes and repeats are dropped. */
  receive(text: unknown): void;
  /**
   * For a transport that acknowledges. Resolves once the message is dealt with. Rejects if it
   * should be delivered again: a handler failed or was unbound, or the link is closing.
   */
  process(text: unknown): Promise<void>;
  /** Nothing is sent before the first `connected`. `closed` closes the link. */
  setStatus(status: Exclude<LinkStatus, 'connecting'>): void;
  /** Tells the bus's `onError`. */
  report(error: unknown, tag?: string): void;
  /** @internal */
  readonly durable: DurableHost;
}

export interface OutgoingMessage {
  /** All that the other side needs. The rest is for transports that route. */
  readonly text: string;
  /** `sticky` is a change to a sticky value, and `state` repeats one for nodes that missed it. */
  readonly kind: 'event' | 'sticky' | 'state' | 'control';
  /** `''` if the message concerns no tag. */
  readonly tag: string;
  /** The only node that needs the message, if there is just one. */
  readonly to: string | undefined;
  /**
   * Set for an event that no receiver on this node was handed.
   * @internal
   */
  readonly isUnhandled?: boolean;
}

export interface TransportConnection {
  /** Returns, or resolves, once the transport has taken the message. Throws or rejects if not. */
  send(message: OutgoingMessage): void | Promise<void>;
  /** Releases all that `open` took, and rejects the sends that still wait. */
  close(): void | Promise<void>;
  /** Set if there is one node at the other end, and the status tells whether it is there. */
  readonly paired?: boolean;
  /** @internal */
  readonly broker?: Broker;
  /**
   * Set if events are stored. Resolves once all that was sent so far is stored, or has failed.
   * @internal
   */
  readonly stored?: (() => Promise<void>) | undefined;
}

/**
 * A server that stores sticky values and knows who responds, so nodes need not greet each other.
 * @internal
 */
export interface Broker {
  /** Says whether this node has a responder for `tag`. */
  serve(tag: string, serving: boolean): void;
  /** Says whether this node has other links, behind which there may be responders. */
  relay(relaying: boolean): void;
  /** Sends to one node that serves the message's tag. Resolves to whether there was one. */
  sendToResponder(message: OutgoingMessage): Promise<boolean>;
}
