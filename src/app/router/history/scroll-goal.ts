export type Offset = [x: number, y: number];

/** Milliseconds for which a page may go on drawing what there is to scroll to. */
const PATIENCE = 10_000;

/**
 * Scrolls to an offset or a fragment, and again as the page grows, for it may draw late. It gives
 * up once somebody else scrolls.
 */
export class ScrollGoal {
  readonly #goal: Offset | string;
  readonly #page: object | undefined;
  readonly #deadline = performance.now() + PATIENCE;
  #isOver = false;
  #target: Element | undefined;
  /** The document's height and the window's offset, at the last look. */
  #height = 0;
  #top = 0;

  constructor(goal: Offset | string, page: object | undefined) {
    this.#goal = goal;
    this.#page = page;
    this.#scroll();
    this.#pursueEachFrame();
  }

  get isShortOfOffset(): boolean {
    return !this.#isOver && typeof this.#goal !== 'string';
  }

  pursue(): void {
    if (this.#isOver) return;
    // A browser moves the window itself when the content changes, to keep it steady.
    const hasGrown = document.documentElement.scrollHeight !== this.#height;
    const isMovedByOther = !hasGrown && scrollY !== this.#top;
    if (isMovedByOther || performance.now() > this.#deadline) this.abandon();
    else if (hasGrown || !this.#target?.isConnected) this.#scroll();
  }

  abandon(): void {
    this.#isOver = true;
  }

  #pursueEachFrame(): void {
    if (this.#isOver) return;
    requestAnimationFrame(() => {
      this.pursue();
      this.#pursueEachFrame();
    });
  }

  #scroll(): void {
    const goal = this.#goal;
    if (typeof goal === 'string') {
      this.#target = findFragment(goal, this.#page);
      this.#target?.scrollIntoView();
    } else {
      const [left, top] = goal;
      scrollTo({ left, top, behavior: 'instant' });
      this.#isOver = Math.abs(scrollY - top) < 1;
    }
    this.#height = document.documentElement.scrollHeight;
    this.#top = scrollY;
  }
}

function findFragment(fragment: string, page: object | undefined): Element | undefined {
  // Decodes as `decodeURIComponent` does, but bears a broken escape.
  const id = new URLSearchParams(`id=${fragment.replace(/[+&]/g, encodeURIComponent)}`).get('id')!;
  const ownRoot = page instanceof Element ? page.shadowRoot : undefined;
  return ownRoot?.getElementById(id) ?? findById(document, id);
}

function findById(root: Document | ShadowRoot, id: string): Element | undefined {
  const own = root.getElementById(id);
  if (own) return own;
  for (const { shadowRoot } of root.querySelectorAll('*')) {
    const inner = shadowRoot && findById(shadowRoot, id);
    if (inner) return inner;
  }
  return undefined;
}
