import { Provide } from 'apollo-rxbus/factory';
import { formatPrice } from '../../shop/products.js';
import { say } from '../narration.js';
import { Payments, type Payment } from './payment.js';

@Provide(Payments, ['credit', 'debit'])
export class Card implements Payment {
  collect(amount: number): void {
    say('Card', `is charged ${formatPrice(amount)}`);
  }
}
