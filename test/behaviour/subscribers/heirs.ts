import { Catalogue } from './catalogue.js';
import type { Novel } from './novel.js';

// No decorator, and no class as a value but the base.

export class Novels extends Catalogue<Novel> {}

export class Titles extends Catalogue<unknown> {
  protected override add(title: string, event?: { tag: unknown }) {
    this.note('title', `${title} by ${String(event?.tag)}`);
    return title;
  }
}
