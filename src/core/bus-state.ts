import { Subject } from 'rxjs';
import { SubscriberClasses } from './binding/subscriber-classes.js';
import { BoundObjects } from './binding/subscription-handle.js';
import { EventSubject } from './bus/event-subject.js';
import { Requests } from './bus/requests.js';
import type { Receiver } from './delivery/receiver.js';

/** All that one bus holds: its subject, and what subscribing and requests add to that. */
export class Bus extends EventSubject {
  readonly bound = new BoundObjects();
  readonly classes = new SubscriberClasses();
  readonly requests: Requests = new Requests(this);
  /** The receivers that no route holds, such as a view's. */
  readonly tagless = new Set<Receiver>();
  /** Tells that a receiver has come or gone. */
  readonly receiverChanges = new Subject<void>();
}
