import { Receive } from 'apollo-rxbus';

/** The payload of the test of the shortcut. Its handlers change it. */
export interface Ticket {
  id: number;
  state?: 'open' | 'taken';
  owner?: string;
}

export type Work = (method: string, ticket: Ticket) => unknown;

export class Opener {
  constructor(private readonly work: Work) {}

  @Receive(['x.a', 'y']) open(ticket: { id: number; state: 'open' }) {
    return this.work('open', ticket);
  }
}

export class Auditor {
  constructor(private readonly work: Work) {}

  @Receive({ tag: 'x.a', priority: 1, type: 'sticky' }) owned(ticket: {
    id: number;
    owner: string;
  }) {
    return this.work('owned', ticket);
  }
  @Receive('x.*') @Receive('x.b') taken(ticket: { id: number; state: 'taken' }) {
    return this.work('taken', ticket);
  }
}
