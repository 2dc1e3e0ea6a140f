import { Apollo } from 'apollo-rxbus';
import { firstValueFrom } from 'rxjs';
import { openShop } from '../shop/open-shop.js';
import { SubscriberBinderImpl } from './apollo.generated.js';
import { CartBadge } from './cart-badge.js';
import { Checkout } from './checkout.js';
import { coupons } from './coupons.generated.js';
import { payments } from './factories.generated.js';
import { Inbox } from './inbox.js';
import { say, step, why } from './narration.js';

const bus = Apollo.get();
bus.init(SubscriberBinderImpl.instance());
bus.configure({
  onError: (error, { receiver }) => say('onError', `${receiver}: ${String(error)}`, 'red'),
});
bus.deadEvents.subscribe(({ tag }) => say('deadEvents', `nobody took ${String(tag)}`, 'yellow'));

const closing = new AbortController();
openShop(bus, closing.signal);
bus.bind(new Inbox(), { signal: closing.signal });

step('The badge binds, and a shopper adds two mugs and a bag of beans');
const badgeBinder = bus.bind(new CartBadge());
bus.send('cart.add', 'mug');
bus.send('cart.add', 'mug');
bus.send('cart.add', 'beans');
why('CartKeeper receives each cart.add, and sends the new cart as cart.changed.');

step('The checkout opens late');
const checkout = new Checkout(bus);
const checkoutBinder = bus.bind(checkout);
why('cart.changed is sticky, so a new receiver gets the latest cart as it binds.');

step('The badge unbinds, and the shopper puts a mug back');
badgeBinder.unbind();
bus.send('cart.remove', 'mug');
why('an unbound object gets no more calls, so the badge is silent.');

step('The checkout asks for the total');
const total = await checkout.showTotal();
why('request() reaches the one @Respond method of order.quote, in OrderDesk.');

step('The shopper enters a coupon, and chooses how to pay');
const coupon = coupons.WELCOME;
say('Checkout', `gives ${coupon.offer}, and offers ${payments.keys().join(', ')}`);
const payment = await payments.load('invoice');
payment.collect(new coupon.type().apply(total));
why('a processor lists each @Coupon, and a factory each @Provide. No module imports them by hand.');

step('The shopper orders, and the receipt printer throws');
await checkout.pay();
why('a failure goes to onError. The other receivers still ran, and emptied the cart.');

step('The order ships');
await firstValueFrom(bus.toObservable('order.shipped'));
why('Warehouse receives order.placed on IO, a later task, so paying did not wait for it.');

step('The shop closes, and a last shopper tries to add a teapot');
checkoutBinder.unbind();
closing.abort();
bus.send('cart.add', 'teapot');
say('The bus', bus.hasObservers() ? 'still has receivers' : 'has no receivers left');
why('one AbortSignal unbound all that was bound with it.');
