import { distinctUntilChanged, ReplaySubject } from 'rxjs';
import type { LinkStatus } from '../transport.js';

/** A link's status, and the stricter one that its user sees. */
export class StatusTracker {
  current: LinkStatus = 'connecting';
  #isStalled = false;
  readonly #shown = new ReplaySubject<LinkStatus>(1);
  readonly changes = this.#shown.pipe(distinctUntilChanged());

  constructor() {
    this.show();
  }

  setStalled(stalled: boolean): void {
    this.#isStalled = stalled;
    this.show();
  }

  show(): void {
    const { current } = this;
    this.#shown.next(current === 'connected' && this.#isStalled ? 'disconnected' : current);
    if (current === 'closed') this.#shown.complete();
  }
}
