import { Receive, type Apollo } from 'apollo-rxbus';
import { linesOf, type Cart } from '../shop/cart.js';
import { formatPrice, PRODUCTS } from '../shop/products.js';
import { say } from './narration.js';

export class Checkout {
  private cart: Cart = {};

  constructor(private readonly bus: Apollo) {}

  @Receive('cart.changed', Receive.Type.STICKY)
  list(cart: Cart): void {
    this.cart = cart;
    const lines = linesOf(cart).map(([id, quantity]) => `${quantity} x ${PRODUCTS[id].name}`);
    say('Checkout', `lists ${lines.join(', ') || 'nothing'}`);
  }

  async showTotal(): Promise<number> {
    const { shipping, total } = await this.bus.request('order.quote', this.cart);
    say('Checkout', `totals ${formatPrice(total)}, with ${formatPrice(shipping)} for shipping`);
    return total;
  }

  async pay(): Promise<void> {
    const order = await this.bus.request('order.place', this.cart);
    say('Checkout', `confirms order ${order.number}`);
  }
}
