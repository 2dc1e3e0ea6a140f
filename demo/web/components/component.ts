import { Apollo } from 'apollo-rxbus';

/** A part of the page. Its fields, DOM events and bus events are bound while it is in the document. */
export abstract class Component extends HTMLElement {
  connectedCallback(): void {
    Apollo.get().bind(this);
  }

  disconnectedCallback(): void {
    Apollo.get().unbind(this);
  }
}
