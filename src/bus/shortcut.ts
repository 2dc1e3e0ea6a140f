import { Envelope, type StoredValue } from '../delivery/envelope.js';
import type { Batch, Handler } from '../delivery/handler.js';
import type { Receiver } from '../delivery/receiver.js';
import type { Services } from '../delivery/services.js';
import type { Tag } from '../event.js';
import { isThenable } from '../promises.js';

interface Bus {
  readonly services: Services;
  readonly order: number;
  deliver(envelope: Envelope, receivers: Receiver[], from: number): void;
}

const NO_RECEIVERS: Receiver[] = [];

/**
 * Calls receivers that need only a plain inline call, and allocates nothing. Instances of one class
 * are called in a loop that the generator wrote, where the engine can inline their method; to that
 * loop, this is the batch. Sends do not nest, so one of these serves a bus.
 */
export class Shortcut implements Batch<object> {
  readonly #bus: Bus;
  #receivers = NO_RECEIVERS;
  #end = 0;
  /** The place of the next instance for the generated loop. */
  #at = 0;
  #handler: Handler | undefined;
  #isRefused = false;
  #tag: Tag = '';
  #isSticky = false;

  constructor(bus: Bus) {
    this.#bus = bus;
  }

  call(receivers: Receiver[], tag: Tag, data: unknown, stored: StoredValue | undefined): void {
    const { turns } = this.#bus.services;
    const { order } = this.#bus;
    let isAccepted = false;
    let isTaken = false;
    turns.busy = true;
    this.#tag = tag;
    this.#isSticky = stored !== undefined;
    try {
      for (let at = 0, end = receivers.length; at < end; at++) {
        const receiver = receivers[at]!;
        const { plainCallback } = receiver;
        if (plainCallback !== undefined) {
          isAccepted = true;
          try {
            const result = plainCallback(data);
            if (result !== undefined) this.#follow(receiver, data, result);
          } catch (error) {
            receiver.fail(this.#envelopeOf(data), error);
          }
        } else if (!receiver.isClosed) {
          this.#callInstances(receivers, at, end, data);
          const isRefused = this.#isRefused;
          if (!isRefused || this.#at > at + 1) {
            isAccepted = true;
            isTaken ||= receiver.handler.isTyped;
          }
          at = this.#at - 1;
          if (isRefused) {
            // What a refusal means is for the general path to say.
            const envelope = this.#envelopeOf(data);
            Object.assign(envelope, { stored, order, isAccepted, typedTakers: isTaken ? 1 : 0 });
            return this.#bus.deliver(envelope, receivers, at);
          }
        }
      }
      if (stored) stored.isTaken = isTaken;
    } finally {
      turns.end();
    }
  }

  next(): object | undefined {
    while (this.#at < this.#end) {
      const receiver = this.#receivers[this.#at]!;
      if (receiver.handler !== this.#handler) break;
      this.#at++;
      if (!receiver.isClosed) return receiver.target;
    }
    return undefined;
  }

  returned(result: unknown, data: unknown): void {
    if (result !== undefined) this.#follow(this.#receivers[this.#at - 1]!, data, result);
  }

  refuse(): void {
    this.#isRefused = true;
  }

  /** Calls the receiver at `from` and the neighbours that share its handler, until one throws. */
  #callInstances(receivers: Receiver[], from: number, end: number, data: unknown): void {
    const { handler } = receivers[from]!;
    this.#receivers = receivers;
    this.#at = from;
    this.#end = end;
    this.#handler = handler;
    this.#isRefused = false;
    try {
      handler.callAll!(this as Batch<never>, data as never);
    } catch (error) {
      receivers[this.#at - 1]!.fail(this.#envelopeOf(data), error);
    }
  }

  #follow(receiver: Receiver, data: unknown, result: unknown): void {
    if (isThenable(result)) receiver.follow(this.#envelopeOf(data), result);
  }

  #envelopeOf(data: unknown): Envelope {
    return new Envelope(this.#tag, data, this.#isSticky);
  }
}
