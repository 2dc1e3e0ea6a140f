import { Receive, Respond, type BusEvent } from 'apollo-rxbus';
import { Logged } from './logged.js';
import type { Dog, Shape } from './payloads.js';

export class Ledger extends Logged {
  @Receive('entry') book(_entry: { id: number; tenant: string }) {
    this.note('book');
  }
  @Receive('entry') count(_entry: { id: number }) {
    this.note('count');
  }
}

export class BranchLedger extends Ledger {}

export class Kennel extends Logged {
  @Receive('dog') welcome(_dog: Dog) {
    this.note('welcome');
  }
  @Receive('shape') draw(_shape: Shape) {
    this.note('draw');
  }
  @Receive('any.*') pick(_entry: { id: number }) {
    this.note('pick');
  }
}

export class Logger extends Logged {
  @Receive('**') write(_data: object | number) {
    this.note('logged');
  }
}

export class Opinionated extends Logged {
  @Receive({ tag: 'dog', mismatch: 'deliver' }) lenient(_dog: Dog) {
    this.note('lenient');
  }
  @Receive({ tag: 'dog', mismatch: 'skip' }) quiet(_dog: Dog) {
    this.note('quiet');
  }
  @Receive({ tag: 'dog', mismatch: 'fail', isolated: true }) strict(_dog: Dog) {
    this.note('strict');
  }
}

export class Later extends Logged {
  @Receive('entry', 'sticky', 'computation') book(_entry: { id: number }) {
    this.note('book');
  }
}

export class Namer extends Logged {
  @Receive('entry', 'sticky') call(_name: string) {
    this.note('call');
  }
}

export class BuiltIns extends Logged {
  @Receive('value') take(_value: Date | Map<string, number> | Uint8Array | RegExp | TypeError) {
    this.note('take');
  }
  @Receive() posted(_date: Date) {
    this.note('posted');
  }
}

export class JobTaker extends Logged {
  @Receive('job') take(job: { state: 'open' }) {
    this.note('take');
    Object.assign(job, { state: 'taken' });
    return false;
  }
}

export class Terse extends Logged {
  @Receive('open') open(_value: number) {}
  @Receive('open') blind() {}
  @Respond('ask') ask(_value: number): unknown {
    return undefined;
  }
}

export class Curious extends Terse {
  override open(value: number, event?: BusEvent) {
    this.note(`open ${value}`, event?.tag);
  }
  override blind(...given: unknown[]) {
    this.note('blind', given[0]);
  }
  override ask(_value: number, event: BusEvent | undefined = undefined) {
    return event?.tag;
  }
}

export class Thrower {
  @Receive('plain') plain(_n?: number) {
    throw new Error('plain');
  }
  @Receive({ tag: 'general', type: 'sticky', backpressure: 'buffer' }) general() {
    throw new Error('general');
  }
  @Respond('ask.badly') ask() {
    throw new Error('ask');
  }
}
