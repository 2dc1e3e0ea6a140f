import { Receive } from 'apollo-rxbus';
import { countItems, type Cart } from '../../shop/cart.js';
import { Component } from './component.js';

export class CartBadge extends Component {
  /** Sticky, so a badge mounted late is right at once. */
  @Receive('cart.changed', Receive.Type.STICKY)
  show(cart: Cart): void {
    this.textContent = String(countItems(cart));
  }
}
customElements.define('shop-badge', CartBadge);
