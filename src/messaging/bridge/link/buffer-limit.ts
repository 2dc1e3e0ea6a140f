/** A count alone would let large messages fill the heap. */
const MAX_CHARACTERS = 2 ** 27;

/** The room in one buffer. */
export class BufferLimit {
  messages = 0;
  #characters = 0;

  constructor(private readonly maxMessages: number) {}

  /** Throws unless a message of this length fits. */
  check(length: number): void {
    if (this.messages >= this.maxMessages) {
      throw new RangeError(`the buffer is full: maxBuffered (${this.maxMessages}) reached`);
    }
    if (this.#characters + length > MAX_CHARACTERS) {
      throw new RangeError(`the buffer is full: it holds ${MAX_CHARACTERS} characters at most`);
    }
  }

  take(length: number): void {
    this.messages++;
    this.#characters += length;
  }

  release(characters: number, messages = 1): void {
    this.messages -= messages;
    this.#characters -= characters;
  }
}
