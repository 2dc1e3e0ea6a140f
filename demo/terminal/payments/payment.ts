import { defineFactory } from 'apollo-rxbus/factory';

export interface Payment {
  /** Takes an amount in cents. */
  collect(amount: number): void;
}

export const Payments = defineFactory<Payment>('payments');
