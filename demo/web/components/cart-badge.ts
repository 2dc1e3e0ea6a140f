import { Receive } from 'apollo-rxbus';
import { countItems, type Cart } from '../../shop/cart.js';
import { h } from '../dom.js';
import { Component } from './component.js';

export class CartBadge extends Component {
  protected readonly root = h('span', { className: 'badge' }, '0');

  /** Sticky, so a badge mounted late is right at once. */
  @Receive('cart.changed', Receive.Type.STICKY)
  show(cart: Cart): void {
    this.root.textContent = String(countItems(cart));
  }
}
