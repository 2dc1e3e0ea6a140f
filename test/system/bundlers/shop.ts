import type { Files } from './app.js';

/** A program with a lazy area, a payload class behind an index, a constant tag and a responder. */
export const SHOP: Files = {
  'src/tags.ts': `export const ADDED = 'cart.added';`,
  'src/amount.ts': `export type Amount = number;`,
  'src/model/item.ts': `export class Item { name = 'tea'; }`,
  'src/model/unrelated.ts': `console.log('NEEDLESS'); export const unrelated = 1;`,
  'src/model/index.ts': `export * from './item.js'; export * from './unrelated.js';`,
  'src/cart.ts': `import { Receive, Respond } from 'apollo-rxbus';
import type { Amount } from './amount.js';
import type { Item } from './model/index.js';
import { ADDED } from './tags.js';

export class Cart {
  @Receive({
    tag: ADDED,
  })
  add(item: Item) { console.log('added', item.name); }

  @Receive('cart.paid')
  private paid(amount: Amount) { console.log('paid', amount); }

  @Respond('cart.where')
  where() {
    return /cart\\.ts:\\d+/.exec(new Error().stack!)?.[0];
  }
}`,
  'src/checkout.ts': `import { Receive } from 'apollo-rxbus';
export class Checkout {
  @Receive('user', Receive.Type.STICKY)
  greet(name: string) { console.log('LAZY', name); }
}`,
  'src/main.ts': `import { Apollo } from 'apollo-rxbus';
import { SubscriberBinderImpl } from './apollo.generated.js';
import { Cart } from './cart.js';
import { Item } from './model/item.js';

const bus: any = Apollo.get();
bus.init(SubscriberBinderImpl.instance());
bus.bind(new Cart());
bus.send('cart.added', new Item());
bus.send('cart.added', { name: 'not an item' });
bus.send('cart.paid', 5);
bus.send('cart.paid', 'five');
bus.sendSticky('user', 'ada');
void import('./checkout.js').then(async ({ Checkout }) => {
  bus.bind(new Checkout());
  console.log(await bus.request('cart.where'));
});`,
};

export const SHOP_OUTPUT = ['added tea', 'paid 5', 'LAZY ada', 'cart.ts:17'];
