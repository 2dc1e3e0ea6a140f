import { Receive } from 'apollo-rxbus';
import { Param, Route } from 'apollo-rxbus/router';
import { h } from '../dom.js';

@Route('/orders/:number', { meta: { title: 'Order', signIn: true } })
export class OrderPage extends HTMLElement {
  @Param() number!: number;

  /** The router calls it as the page opens, and the bus whenever an order ships. */
  @Receive('order.shipped')
  enter(): void {
    const status = sessionStorage.getItem(`order ${this.number}`) ?? 'Not placed in this tab';
    this.replaceChildren(h('h2', {}, `Order ${this.number}`), h('p', {}, status));
  }
}
customElements.define('shop-order', OrderPage);
