// This is the JSON output, so a change may only add members, or come with a new `version`.

export interface Graph {
  readonly generator: 'apollo-rxbus';
  readonly version: 1;
  /** By name. */
  readonly tags: readonly GraphTag[];
  /** By path. Missing if there are none. */
  readonly routes?: readonly GraphRoute[];
}

export interface GraphRoute {
  readonly path: string;
  /** The name of its class. */
  readonly page: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export interface GraphTag {
  /** Unique in the graph, and kept when other tags come and go. */
  readonly id: string;
  readonly name: string;
  readonly kind: 'event' | 'class' | 'request';
  /** A pattern or a dynamic tag is listed only if it matches no other. */
  readonly form: 'exact' | 'pattern' | 'dynamic';
  readonly orphan: 'never-received' | 'never-sent' | 'never-answered' | 'never-requested' | null;
  readonly bridged: boolean;
  /** Set if a store may keep its events. */
  readonly stored?: true;
  readonly senders: readonly Endpoint[];
  readonly receivers: readonly Endpoint[];
}

export interface Endpoint {
  /** The function that sends, or handles. */
  readonly name: string;
  /** Where that function stands, as `file:line:column`. It links what is received to what is sent. */
  readonly scope: string;
  /** For a sender: the scopes of the handlers that call this function. */
  readonly calledBy: readonly string[];
  readonly via: string;
  /** As written there: it may be a pattern, a dynamic tag or a base class. */
  readonly tag: string;
  readonly sticky: boolean;
  /** The name of a durable receiver. */
  readonly durable?: string;
  /** Relative to the tsconfig's folder. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
}
