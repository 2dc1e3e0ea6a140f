import { Receive, type BusEvent } from 'apollo-rxbus';
import type { Order } from '../shop/order-desk.js';

/** Remembers how far each order has come, so that a link to it survives a reload. */
export class OrderBook {
  @Receive(['order.placed', 'order.shipped'])
  note({ number }: Order, { tag }: BusEvent): void {
    sessionStorage.setItem(`order ${number}`, tag === 'order.placed' ? 'Being packed' : 'Shipped');
  }
}
