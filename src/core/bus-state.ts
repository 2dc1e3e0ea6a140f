import { Subject } from 'rxjs';
import type { SubscriberClasses } from './binding/subscriber-classes.js';
import type { Binders } from './binding/subscription-binder.js';
import { EventSubject } from './bus/event-subject.js';
import type { Requests } from './bus/requests.js';
import { createQueue } from './delivery/queue.js';

/** All that one bus holds: its subject, and what subscribing and requests add to that. */
export class Bus extends EventSubject implements Binders, Requests, SubscriberClasses {
  readonly bound: Binders['bound'] = new WeakMap();
  readonly binders: Binders['binders'] = createQueue();
  readonly unreadBinders: SubscriberClasses['unreadBinders'] = new Set();
  readonly declarations: SubscriberClasses['declarations'] = new WeakMap();
  subscriberClasses: SubscriberClasses['subscriberClasses'] = new WeakMap();
  /** Tells that a receiver has come or gone. */
  readonly receiverChanges = new Subject<void>();

  readonly responders: Requests['responders'] = new Map();
  readonly responderChanges = new Subject<string>();
  askElsewhere: Requests['askElsewhere'];
}
