import type { Location } from '../../shared/diagnostic.js';
import type { Export, Span } from '../../shared/model.js';

/** @internal What the generator knows of the node that a reference stands for. */
export interface Referent {
  /** The same for two references to one node. */
  readonly key: string;
  readonly location: Location;
  /** Missing if no other module can import it. */
  readonly exported: Export | undefined;
  /** Whether it is a global such as `Date`, which needs no import. */
  readonly isGlobal: boolean;
  /** Its name at the top level of its own module, if it has one. */
  readonly local: string | undefined;
  /** For a class, from the opening brace to just after the closing one. */
  readonly body: Span | undefined;
}

/**
 * Stands for a node after `read` has returned: `code` imports it, and `error` points at it.
 * In `emit`, all references to one declaration are one object.
 */
export class Reference {
  /** The declared name; `default` if there is none. */
  readonly name: string;
  /** The path from the tsconfig's folder, with forward slashes. */
  readonly file: string;
  readonly line: number;
  readonly #referent: Referent;

  /** @internal */
  constructor(name: string, file: string, referent: Referent) {
    this.name = name;
    this.file = file;
    this.line = referent.location.line;
    this.#referent = referent;
    Object.freeze(this);
  }

  /** @internal */
  get referent(): Referent {
    return this.#referent;
  }
}
