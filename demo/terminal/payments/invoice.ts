import { Provide } from 'apollo-rxbus/factory';
import { formatPrice } from '../../shop/products.js';
import { say } from '../narration.js';
import { Payments, type Payment } from './payment.js';

/** Few shoppers choose it, so its module loads only for them. */
@Provide(Payments, 'invoice', { lazy: true })
export class Invoice implements Payment {
  collect(amount: number): void {
    say('Invoice', `asks for ${formatPrice(amount)} within 30 days`);
  }
}
