import type { Apollo } from 'apollo-rxbus';

/** A part of the page. Its fields, DOM events and bus events are bound while it is mounted. */
export abstract class Component {
  protected abstract readonly root: HTMLElement;

  constructor(protected readonly bus: Apollo) {}

  mount(host: HTMLElement): this {
    host.append(this.root);
    this.bus.bind(this, { root: this.root });
    return this;
  }

  remove(): void {
    this.bus.unbind(this);
    this.root.remove();
  }
}
