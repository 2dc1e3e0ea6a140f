import { Coupon } from './coupon.js';

/** a tenth off a first order */
@Coupon('WELCOME')
export class Welcome {
  apply(total: number): number {
    return Math.round(total * 0.9);
  }
}

/** five dollars off */
@Coupon('FIVER')
export class Fiver {
  apply(total: number): number {
    return Math.max(0, total - 500);
  }
}
