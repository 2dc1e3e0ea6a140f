import { h } from '../dom.js';

const MOST_ROWS = 50;

/** One list of the inspector, newest first. It counts every row and keeps only the latest. */
export class Panel {
  readonly element: HTMLElement;
  private readonly counter = h('span', { className: 'count' }, '0');
  // Focusable, so that the keyboard can scroll it.
  private readonly list = h('ol', { tabIndex: 0 });
  private count = 0;

  constructor(className: string, title: string, hint: string) {
    this.list.ariaLabel = title;
    const heading = h('h3', {}, title, this.counter);
    this.element = h('section', { className }, heading, this.list, h('p', {}, hint));
  }

  add(row: HTMLElement): void {
    this.list.prepend(row);
    if (this.list.childElementCount > MOST_ROWS) this.list.lastElementChild?.remove();
    this.counter.textContent = String(++this.count);
  }

  replace(rows: HTMLElement[]): void {
    this.list.replaceChildren(...rows.slice(-MOST_ROWS).reverse());
    this.count = rows.length;
    this.counter.textContent = String(this.count);
  }
}
