import { Receive, type BusEvent } from 'apollo-rxbus';

export type Hear = (method: string, tag: string, id: number) => void;

/** The subscribers of the model test. Those that take no event can use the bus's shortcut. */
export class Simple {
  constructor(private readonly hear: Hear) {}

  @Receive('x.a') a(id: number) {
    this.hear('a', 'x.a', id);
  }
  @Receive('y') y(id: number) {
    this.hear('y', 'y', id);
  }
}

export class Remembering {
  constructor(private readonly hear: Hear) {}

  @Receive({ tag: 'x.a', type: 'sticky', priority: 1 }) a(id: number) {
    this.hear('a', 'x.a', id);
  }
  @Receive('y', 'sticky-remove') y(id: number) {
    this.hear('y', 'y', id);
  }
}

export class Wide {
  constructor(private readonly hear: Hear) {}

  @Receive({ tag: ['x.*', 'x.b'], type: 'sticky', priority: -1, take: 3 })
  all(id: number, event: BusEvent) {
    this.hear('all', event.tag as string, id);
  }
}
