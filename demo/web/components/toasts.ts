import { Receive, type BusEvent } from 'apollo-rxbus';
import type { Cart } from '../../shop/cart.js';
import type { Order } from '../../shop/order-desk.js';
import { PRODUCTS, type ProductId } from '../../shop/products.js';
import { h } from '../dom.js';
import { Component } from './component.js';

const MOST_TOASTS = 3;
const SHOWN_MS = 4000;

export class Toasts extends Component {
  @Receive('cart.add')
  added(id: ProductId): void {
    this.show(`${PRODUCTS[id].name} added`);
  }

  @Receive('cart.changed')
  changed(_cart: Cart, event: BusEvent): void {
    if (event.remote) this.show('Cart updated from another tab');
  }

  @Receive('order.shipped')
  shipped(order: Order): void {
    this.show(`Order ${order.number} is on its way`);
  }

  private show(text: string): void {
    const toast = this.appendChild(h('p', {}, text));
    if (this.childElementCount > MOST_TOASTS) this.firstElementChild?.remove();
    setTimeout(() => toast.remove(), SHOWN_MS);
  }
}
customElements.define('shop-toasts', Toasts);
