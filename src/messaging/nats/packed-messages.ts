import type { Msg, NatsConnection } from '@nats-io/nats-core';

const NEWLINE = 10;

/**
 * Messages on their way out, in one string: encoding each by itself costs more than sending it.
 * Those in a row for one subject are the lines of one NATS message.
 */
export class PackedMessages {
  #text = '';
  /** For each NATS message, its subject and where in the text it ends. */
  readonly #subjects: string[] = [];
  readonly #ends: number[] = [];

  get length(): number {
    return this.#text.length;
  }

  add(subject: string, text: string): void {
    if (subject === this.#subjects.at(-1)) this.#text += '\n';
    else this.#subjects.push(subject);
    this.#text += text;
    this.#ends[this.#subjects.length - 1] = this.#text.length;
  }

  publish(connection: NatsConnection): void {
    const text = this.#text;
    const bytes = new TextEncoder().encode(text);
    // Only in ASCII are the places in the text also those in the bytes.
    const isAscii = bytes.length === text.length;
    let start = 0;
    this.#ends.forEach((end, at) => {
      const body = isAscii ? bytes.subarray(start, end) : text.slice(start, end);
      connection.publish(this.#subjects[at]!, body);
      start = end;
    });
  }
}

/** Whether `body` is a single line that begins with `prefix`. Cheaper than decoding it. */
export function isOneLineOf(prefix: Uint8Array, body: Uint8Array): boolean {
  for (let at = 0; at < prefix.length; at++) if (body[at] !== prefix[at]) return false;
  return !body.includes(NEWLINE);
}

/** The bridge's messages in one NATS message. */
export function linesOf(message: Pick<Msg, 'string'>): string[] {
  const text = message.string();
  return text.includes('\n') ? text.trimEnd().split('\n') : [text];
}
