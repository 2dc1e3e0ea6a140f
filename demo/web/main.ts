import { Apollo } from 'apollo-rxbus';
import { bridge, broadcastChannel } from 'apollo-rxbus/bridge';
import { openShop } from '../shop/open-shop.js';
import { byId } from './dom.js';
import { inspect } from './inspector/inspect.js';
import { Shell } from './shell.js';

// No init(): the Vite plugin puts each class's bindings in the class's own module.
const bus = Apollo.get();
inspect(bus, byId('inspector'));
openShop(bus);

// Only the cart travels. Were cart.add bridged too, each tab's CartKeeper would add the item.
await bridge(bus, broadcastChannel('slow-pour'), { tags: ['cart.changed'] });

void bus.bind(new Shell(bus), { root: document });
