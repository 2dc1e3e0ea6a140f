import { Respond, type Apollo } from 'apollo-rxbus';
import { countItems, linesOf, type Cart } from './cart.js';
import { PRODUCTS } from './products.js';

const SHIPPING = 500;
const FREE_SHIPPING_FROM = 6000;

export interface Quote {
  readonly shipping: number;
  readonly total: number;
}

export interface Order {
  readonly number: number;
  readonly total: number;
}

/** Answers the checkout's requests. Neither class imports the other. */
export class OrderDesk {
  private lastNumber = 1000;

  constructor(private readonly bus: Apollo) {}

  @Respond('order.quote')
  quote(cart: Cart): Quote {
    const goods = linesOf(cart).reduce((sum, [id, count]) => sum + PRODUCTS[id].price * count, 0);
    const shipping = goods > 0 && goods < FREE_SHIPPING_FROM ? SHIPPING : 0;
    return { shipping, total: goods + shipping };
  }

  @Respond('order.place')
  place(cart: Cart): Order {
    if (!countItems(cart)) throw new Error('The cart is empty');
    const order = { number: ++this.lastNumber, total: this.quote(cart).total };
    this.bus.send('order.placed', order);
    return order;
  }
}
