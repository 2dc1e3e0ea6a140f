interface Discount {
  /** What is left to pay of a total, in cents. */
  apply(total: number): number;
}

/** Does nothing at run time: the processor in `apollo-rxbus.config.ts` reads it. */
export function Coupon(_word: string): (type: new () => Discount, context: unknown) => void {
  return () => {};
}
