// @vitest-environment happy-dom
import { expect, onTestFinished, test } from 'vitest';
import { createApp, effectScope, h, nextTick, onMounted, reactive, ref, watchEffect } from 'vue';
import { Apollo } from 'apollo-rxbus';
import { apolloPlugin, useBind, useBus, useReceive, useSticky } from 'apollo-rxbus/vue';

function mount(setup, bus = new Apollo()) {
  const host = document.createElement('div');
  const app = createApp({ setup }).use(apolloPlugin, { bus });
  app.mount(host);
  return { app, bus, host };
}

test("what a handler reads is no dependency of the sender's effect", async () => {
  const [query, limit, calls] = [ref('a'), ref(1), ref(0)];
  mount(() => {
    const bus = useBus();
    useReceive('search', () => (calls.value += limit.value > 0 ? 1 : 0));
    watchEffect(() => bus.send('search', query.value));
    return () => null;
  });
  await nextTick();
  limit.value++;
  await nextTick();
  expect(calls.value).toBe(1);
  query.value = 'b';
  await nextTick();
  expect(calls.value).toBe(2);
});

test('a parent gets what a child sends as it is set up and mounts, and nothing after its end', () => {
  const log: unknown[] = [];
  const Child = {
    setup() {
      const bus = useBus();
      bus.send('t', 'setup');
      onMounted(() => bus.send('t', 'mounted'));
      return () => null;
    },
  };
  const { app, bus } = mount(() => (useReceive('t', (data) => log.push(data)), () => h(Child)));
  app.unmount();
  expect([log, bus.hasObservers()]).toEqual([['setup', 'mounted'], false]);
});

test('a component gets what its own immediate effect sends', () => {
  const log: unknown[] = [];
  mount(() => {
    const bus = useBus();
    useReceive('t', (data) => log.push(data));
    watchEffect(() => bus.send('t', 1));
    return () => null;
  });
  expect(log).toEqual([1]);
});

test('tags may be a ref, a getter or a class', async () => {
  class Ping {}
  const tag = ref('a');
  const log: unknown[] = [];
  const { bus, host } = mount(() => {
    useReceive(
      () => [tag.value],
      (data) => log.push(data),
    );
    useReceive(Ping, () => log.push('ping'));
    const value = useSticky(tag);
    return () => String(value.value);
  });
  bus.sendSticky('a', 1);
  bus.sendSticky('b', 2);
  await nextTick();
  expect(host.textContent).toBe('1');
  tag.value = 'b';
  bus.send('a', 3);
  bus.send('b', 4);
  bus.post(new Ping());
  await nextTick();
  expect([host.textContent, log]).toEqual(['2', [1, 4, 'ping']]);
  bus.removeStickyEvent('b');
  await nextTick();
  expect(host.textContent).toBe('undefined');
});

test('a scope of its own subscribes at once, and no scope is an error', () => {
  onTestFinished(() => Apollo.get().reset());
  const [scope, target] = [effectScope(), {}];
  scope.run(() => useBind(target));
  expect(Apollo.get().isBound(target)).toBe(true);
  scope.stop();
  expect(Apollo.get().isBound(target)).toBe(false);
  expect(() => useBind(target)).toThrow('call useBind() in setup');
});

test('an object and its proxy are one subscriber, and the bus and its events may be in state', () => {
  const state = reactive({ bus: new Apollo(), target: {}, events: [] as any[] });
  const raw = {};
  state.target = raw;
  expect(state.bus.bind(raw)).toBe(state.bus.bind(state.target));
  state.bus.unbind(state.target);
  expect(state.bus.isBound(raw)).toBe(false);
  ref(state.bus.on('t', (_data, event) => state.events.push(event), { take: 1 })).value.add(
    () => {},
  );
  state.bus.send('t');
  expect(state.events[0].id).toEqual(expect.any(String));
});
