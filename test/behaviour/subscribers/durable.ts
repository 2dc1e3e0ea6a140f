import { Receive } from 'apollo-rxbus';
import { Logged } from './logged.js';

export class Invoices extends Logged {
  @Receive('invoice.due', { durable: 'invoices.exact' })
  exact(amount: number) {
    this.note('exact', amount);
  }

  @Receive('invoice.*', { durable: 'invoices.pattern' })
  pattern(amount: number) {
    this.note('pattern', amount);
  }

  @Receive('invoice.due', { durable: 'invoices.skipping', mismatch: 'skip' })
  skipping(amount: number) {
    this.note('skipping', amount);
  }
}
