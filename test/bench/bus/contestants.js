// Each contestant is `{ on, off, send }` over one emitter. `on` returns what `off` needs.
// Generated bindings use `bind` in place of `on`. A few workloads need further calls.

const nodeStyle = (emitter) => ({
  on: (tag, handler) => (emitter.on(tag, handler), handler),
  off: (tag, handler) => emitter.off(tag, handler),
  send: (tag, data) => emitter.emit(tag, data),
});

async function eventEmitter2(wildcard) {
  const { default: EventEmitter2 } = await import('eventemitter2');
  const emitter = new EventEmitter2({ wildcard, maxListeners: 0 });
  return { ...nodeStyle(emitter), sendAsync: (tag, data) => emitter.emitAsync(tag, data) };
}

const OPTIONS = {
  sticky: { type: 'sticky' },
  io: { observeOn: 'io' },
  computation: { observeOn: 'computation' },
};

const ourStyle = (bus) => ({
  on: (tag, handler, mode) => bus.on(tag, handler, mode && OPTIONS[mode]),
  off: (_, handle) => handle.unbind(),
  send: (tag, data) => bus.send(tag, data),
  sendSticky: (tag, data) => bus.sendSticky(tag, data),
  sendAsync: (tag, data) => bus.sendAsync(tag, data),
  post: (event) => bus.post(event),
  use: (middleware) => bus.use(middleware),
  reset: () => bus.reset(),
  watchDeadEvents: () => bus.deadEvents.subscribe(),
});

export const CONTESTANTS = {
  'on()': async () => ourStyle(new (await import('apollo-rxbus')).Apollo()),

  generated: async (binder) => {
    const bus = new (await import('apollo-rxbus')).Apollo();
    bus.init(binder);
    return { ...ourStyle(bus), bind: (target) => bus.bind(target) };
  },

  emittery: async () => {
    const emitter = new (await import('emittery')).default();
    return {
      on: (tag, handler) => emitter.on(tag, handler),
      sendAsync: (tag, data) => emitter.emit(tag, data),
    };
  },

  // One for each tag, since it has no tags of its own. The workloads' tag is not even looked up.
  BehaviorSubject: async () => {
    const { BehaviorSubject, Subject } = await import('rxjs');
    const sticky = new BehaviorSubject(0);
    const others = {};
    const subjectOf = (tag) => (tag === 'sticky' ? sticky : (others[tag] ??= new Subject()));
    return {
      on: (tag, handler) => subjectOf(tag).subscribe(handler),
      off: (_, subscription) => subscription.unsubscribe(),
      send: (tag, data) => subjectOf(tag).next(data),
      sendSticky: (_, data) => sticky.next(data),
    };
  },

  'node:events': async () =>
    nodeStyle(new (await import('node:events')).EventEmitter().setMaxListeners(0)),
  eventemitter3: async () => nodeStyle(new (await import('eventemitter3')).EventEmitter()),
  mitt: async () => nodeStyle((await import('mitt')).default()),
  EventEmitter2: () => eventEmitter2(false),
  'EventEmitter2 (wildcard)': () => eventEmitter2(true),
  tseep: async () => nodeStyle(new (await import('tseep')).EventEmitter()),

  nanoevents: async () => {
    const emitter = (await import('nanoevents')).createNanoEvents();
    return {
      on: (tag, handler) => emitter.on(tag, handler),
      off: (_, unbind) => unbind(),
      send: (tag, data) => emitter.emit(tag, data),
    };
  },

  RxJS: async () => {
    const { asapScheduler, asyncScheduler, filter, observeOn, Subject } = await import('rxjs');
    const schedulers = { io: asyncScheduler, computation: asapScheduler };
    const subject = new Subject();
    return {
      on(tag, handler, thread) {
        const events = subject.pipe(filter((event) => event.tag === tag));
        const scheduled = thread ? events.pipe(observeOn(schedulers[thread])) : events;
        return scheduled.subscribe((event) => handler(event.data));
      },
      off: (_, subscription) => subscription.unsubscribe(),
      send: (tag, data) => subject.next({ tag, data }),
    };
  },
};
