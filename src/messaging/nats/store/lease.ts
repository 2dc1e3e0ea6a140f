import type { Delivery } from '../../durable/store.js';
import { NANOSECONDS_PER_MILLISECOND } from '../jetstream.js';
import type { Delivery as Pulled } from '../puller.js';
import type { Streams } from './streams.js';

/** Milliseconds without a renewal after which the server delivers an event again. */
export const LEASE_TIME = 10_000;

const ANSWER_TIME = 5000;

/** A message cannot be changed, so its note is a key of the state, and so is its parked copy. */
export class Lease implements Delivery {
  readonly text: string;
  readonly count: number;
  readonly bytes: number;
  note: string | undefined;
  renewedAt = performance.now();
  readonly #key: string;
  readonly #reply: string;
  #isPutBack = false;

  constructor(
    private readonly streams: Streams,
    token: string,
    { message, count, streamSequence, time }: Pulled,
    private readonly onEnd: () => void,
  ) {
    this.text = message.string();
    this.count = count;
    this.bytes = message.data.length;
    // A queue that was made anew uses its sequences again.
    this.#key = `${token}.${streamSequence}-${Math.floor(time)}`;
    this.#reply = message.reply!;
  }

  async readNote(): Promise<void> {
    this.note = (await this.streams.get(`note.${this.#key}`))?.string();
  }

  renew(): void {
    this.renewedAt = performance.now();
    // It would put the lease's time in place of the retry's delay.
    if (!this.#isPutBack) this.#tell('+WPI');
  }

  async saveNote(note: string): Promise<void> {
    await this.streams.put(`note.${this.#key}`, note);
    this.note = note;
  }

  async finish(): Promise<void> {
    this.onEnd();
    // Should this one be lost, the event comes again. To await an answer would slow down every event.
    if (this.note === undefined) return this.#tell('+ACK');
    await this.#ask('+ACK');
    await this.streams.remove(`note.${this.#key}`);
  }

  async putBack(note: string, delay: number): Promise<void> {
    this.onEnd();
    await this.saveNote(note);
    this.#isPutBack = true;
    const nanoseconds = Math.round(delay * NANOSECONDS_PER_MILLISECOND);
    await this.#ask(nanoseconds > 0 ? `-NAK {"delay":${nanoseconds}}` : '-NAK');
  }

  async park(note: string): Promise<void> {
    this.onEnd();
    await this.saveNote(note);
    await this.streams.put(`parked.${this.#key}`, this.text);
    await this.#ask('+ACK');
  }

  #tell(word: string): void {
    const { connection, online } = this.streams.context;
    if (!online) throw new Error('the connection was lost');
    connection.publish(this.#reply, word);
  }

  async #ask(word: string): Promise<void> {
    const { connection, period } = this.streams.context;
    await period.during(connection.request(this.#reply, word, { timeout: ANSWER_TIME }));
  }
}
