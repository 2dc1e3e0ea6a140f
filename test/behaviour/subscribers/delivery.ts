import { Apollo, Receive, type BusEvent } from 'apollo-rxbus';
import { Logged } from './logged.js';

export class Listener extends Logged {
  /** What a test wants to happen inside the handler. */
  react?: (n: number) => unknown;

  @Receive('n')
  hear(n: number) {
    this.note('', n);
    return this.react?.(n);
  }
}

export class Thrower {
  @Receive('n')
  explode() {
    throw new Error('thrown');
  }
}

export class Rejecter {
  @Receive('n')
  async explode() {
    await Promise.resolve();
    throw new Error('rejected');
  }
}

export class Guard extends Logged {
  @Receive({ tag: 'n', priority: 10 })
  veto(n: number, event: BusEvent) {
    if (n < 0) event.stopPropagation();
  }
}

export class Threads extends Logged {
  @Receive('tick', Receive.Type.NORMAL, Receive.Thread.FRAME) frame() {
    this.note('frame');
  }
  @Receive('tick', Receive.Type.NORMAL, Receive.Thread.IO) io() {
    this.note('io');
  }
  @Receive('tick', 'normal', 'new') fresh() {
    this.note('new');
  }
  @Receive({ tag: 'tick', observeOn: 'computation' }) computation() {
    this.note('computation');
  }
  @Receive('tick', undefined, Receive.Thread.TRAMPOLINE) trampoline() {
    this.note('trampoline');
  }
  @Receive('tick') main() {
    this.note('main');
  }
  @Receive({ tag: 'tick', observeOn: Receive.Thread.IMMEDIATE }) immediate() {
    this.note('immediate');
  }
}

export class Profile extends Logged {
  @Receive('user', Receive.Type.STICKY)
  show(name: string) {
    this.note('user', name);
  }

  @Receive('notice', Receive.Type.STICKY_REMOVE)
  private flash(text: string) {
    this.note('notice', text);
  }
}

export class Thrifty extends Logged {
  @Receive({ tag: 'n', take: 2 })
  twice(n: number) {
    this.note('twice', n);
  }

  @Receive({ tag: 'search', backpressure: 'latest' })
  protected async search(query: string) {
    this.note('search', query);
    await Promise.resolve();
  }
}

export class StackedWithTake extends Logged {
  @Receive({ tag: 'n', take: 1, priority: 1 }) @Receive('*') hear(n: number) {
    this.note(`${n}`);
  }
}

export class Stacked extends Logged {
  @Receive('cart.add')
  @Receive('cart.*')
  @Receive(['order.**', 'order.paid'])
  any(_data: unknown, event: BusEvent) {
    this.note(event.tag as string);
  }
}

export class Latecomer extends Logged {
  @Receive({ tag: 'left', type: 'sticky', subscribeOn: 'computation' })
  left(n: number) {
    this.note('', n);
  }

  @Receive({ tag: 'right', type: 'sticky', subscribeOn: 'computation' })
  right(n: number) {
    this.note('', n);
  }
}

export abstract class SelfBinding {
  constructor(bus: Apollo) {
    bus.bind(this);
  }
}

export class Greeter extends SelfBinding {
  readonly greetings: string[] = [];

  @Receive({ tag: 'user', type: Receive.Type.STICKY, subscribeOn: Receive.Thread.COMPUTATION })
  greet(name: string) {
    this.greetings.push(name);
  }
}
