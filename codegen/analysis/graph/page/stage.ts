/** A drawing opens no smaller than this, so that it can be read; the rest is a scroll away. */
const SMALLEST_AT_FIRST = 0.75;

/** The scrolling area, which can zoom a drawing and be dragged. */
export class Stage {
  readonly #area: HTMLElement;
  #drawing: SVGSVGElement | undefined;
  #scale = 1;

  constructor(area: HTMLElement) {
    this.#area = area;
    area.addEventListener(
      'pointermove',
      ({ buttons, pointerType, movementX, movementY, target }) => {
        const isDrag = buttons === 1 && pointerType === 'mouse' && target instanceof SVGElement;
        if (isDrag) area.scrollBy(-movementX, -movementY);
      },
    );
    const onWheel = (event: WheelEvent): void => {
      if (!this.#drawing || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      this.zoom(2 ** (-event.deltaY / 400));
    };
    area.addEventListener('wheel', onWheel, { passive: false });
  }

  /** A wider drawing would have to be scrolled sideways. */
  get maxWidth(): number {
    return this.#area.offsetWidth / SMALLEST_AT_FIRST;
  }

  show(content: Element): void {
    this.#drawing = content instanceof SVGSVGElement ? content : undefined;
    this.#area.replaceChildren(content);
    this.fit(SMALLEST_AT_FIRST);
    this.#area.scrollTo(0, 0);
    content.querySelector('.chosen')?.scrollIntoView({ block: 'center', inline: 'center' });
  }

  fit(smallest = 0): void {
    if (!this.#drawing) return;
    const { width, height } = this.#drawing.viewBox.baseVal;
    const { offsetWidth, offsetHeight } = this.#area;
    const fitting = Math.min(1.1, (offsetWidth - 2) / width, (offsetHeight - 2) / height);
    // If it must be scrolled up and down anyway, only its width counts.
    const scale = fitting < smallest ? Math.min(1, (offsetWidth - 20) / width) : fitting;
    this.#resize(Math.max(smallest, scale));
  }

  /** Keeps the middle of the view in place. */
  zoom(factor: number): void {
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.#area;
    const before = this.#scale;
    this.#resize(Math.min(3, Math.max(0.1, before * factor)));
    const moved = (start: number, size: number): number =>
      ((start + size / 2) * this.#scale) / before - size / 2;
    this.#area.scrollTo(moved(scrollLeft, clientWidth), moved(scrollTop, clientHeight));
  }

  #resize(scale: number): void {
    if (!this.#drawing) return;
    const { width, height } = this.#drawing.viewBox.baseVal;
    this.#scale = scale;
    this.#drawing.setAttribute('width', String(width * scale));
    this.#drawing.setAttribute('height', String(height * scale));
  }
}
