import { Apollo } from 'apollo-rxbus';
import { bridge, broadcastChannel } from 'apollo-rxbus/bridge';
import { inspect } from 'apollo-rxbus/inspector';
import { openShop } from '../shop/open-shop.js';
import { OrderBook } from './order-book.js';
import { router } from './router.js';
import { Shell } from './shell.js';

// No init(): the Vite plugin puts each class's bindings in the class's own module.
const bus = Apollo.get();
inspect(bus, { container: document.querySelector('#inspector')! });
// The receipt printer fails on purpose, which the inspector shows.
bus.configure({ onError: (error) => console.info(error) });
openShop(bus);
void bus.bind(new OrderBook());
void bus.bind(new Shell(), { root: document });

// Only the cart travels. Were cart.add bridged too, each tab's CartKeeper would add the item.
void bridge(bus, broadcastChannel('slow-pour'), { tags: ['cart.changed'] });

void router.start().then((result) => (result.status === 'not-found' ? router.go('/') : result));
