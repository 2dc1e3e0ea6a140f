import { Apollo, Receive } from '../../src/core/index.js';

export class Counter {
  calls = 0;

  count() {
    this.calls++;
  }
}

Receive('tick')(Counter.prototype, 'count', {});

/** A bus that knows `Counter`, through a binder in the generator's format. */
export function counterBus() {
  const bus = new Apollo();
  bus.init({
    format: 1,
    describe: (add) =>
      add(Counter, [{ method: 'count', options: { tag: 'tick' }, call: (it) => it.count() }]),
  });
  return bus;
}
