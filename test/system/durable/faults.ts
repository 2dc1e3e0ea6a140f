import { expect } from 'vitest';
import { casesOn, eventually, type Handler, type Harness, type Scene } from './scene.js';

const CONCURRENCY = 10;
const PERFECT = { lost: 0, repeated: 0, parked: 0 };
const [BILLING, MAIL] = [{ name: 'billing' }, { name: 'mail' }];

/** Sends without end while `fault` happens, and for a while after. None may be lost. */
export async function survive({ start, progress, tally }: Scene, fault: () => Promise<unknown>) {
  const [sender] = await Promise.all([start(), start([BILLING, MAIL])]);
  const sending = sender.ask('send', { pause: 20 });
  await progress(200, 'handled', 'billing');
  await fault();
  await progress(200, 'sent');
  await sender.ask('stopSending');
  await sending;
  for (const name of ['billing', 'mail']) {
    expect(await tally(sender, name)).toMatchObject({ lost: 0, parked: 0 });
  }
}

/** What must hold on every store, with real processes and `kill -9`. */
export function faultSuite(harness: Harness) {
  const fault = casesOn(harness);

  // The cases that wait for leases to run out come first.
  fault('a handler kills its process', async ({ spawn, start, read, tally }) => {
    const poisoned: Handler = { name: 'billing', takes: 20, fault: 'kills', faultyFor: [15] };
    const sender = await start();
    await (await start([BILLING, MAIL])).stop();
    await sender.ask('send', { count: 100 });
    let isOver = false;
    async function keepOneRunning() {
      while (!isOver) {
        const worker = await spawn([poisoned, { ...MAIL, takes: 20 }]);
        // It may die before it has answered.
        await Promise.allSettled([worker.ask('open'), worker.exited]);
      }
    }
    const running = keepOneRunning();
    const [billing, mail] = await Promise.race([
      Promise.all([tally(sender, 'billing'), tally(sender, 'mail')]),
      running as Promise<never>,
    ]).finally(() => (isOver = true));
    expect(billing).toMatchObject({ lost: 0, handled: 99, parked: 1 });
    expect(mail).toMatchObject({ lost: 0, handled: 100, parked: 0 });
    // Only a call that ended in the instant of a crash can come again.
    expect(Math.max(billing.repeated, mail.repeated)).toBeLessThanOrEqual(2 * CONCURRENCY);
    expect(read('fault', 'billing')).toEqual([15, 15, 15]);
  });

  fault('the handler is killed in a burst', async ({ start, progress, tally }) => {
    const handlers = [
      { name: 'billing', takes: 5, forwardsAs: 'order.paid' },
      { name: 'mail', tags: 'order.paid' },
    ];
    const [sender, victim] = await Promise.all([start(), start(handlers)]);
    const sending = sender.ask('send', { count: 2000 });
    await progress(200, 'handled', 'billing');
    await victim.kill();
    await Promise.all([start(handlers), sending]);
    const billing = await tally(sender, 'billing');
    expect(billing).toMatchObject({ sent: 2000, lost: 0, parked: 0 });
    expect(billing.repeated).toBeLessThanOrEqual(CONCURRENCY);
    // What billing sent on, without waiting.
    expect(await tally(sender, 'mail')).toMatchObject({ lost: 0, parked: 0 });
  });

  fault(
    'the server is killed in a burst',
    (scene) =>
      survive(scene, async () => {
        await scene.server.kill();
        await scene.server.start();
      }),
    { ownServer: true },
  );

  fault('50,000 events wait', async ({ start, tally }) => {
    const sender = await start();
    await (await start([BILLING])).stop();
    await sender.ask('send', { count: 50_000, lanes: 200, size: 1000 });
    expect(await sender.ask('status')).toEqual([{ name: 'billing', waiting: 50_000, parked: 0 }]);

    const worker = await start([BILLING], { options: { concurrency: 100 } });
    const samples: number[] = [];
    while ((await sender.ask('status'))[0].waiting > 0) {
      samples.push(await worker.ask('heldBytes'));
      await new Promise((resolve) => setTimeout(resolve, 1000));
    }
    expect(await tally(sender, 'billing')).toMatchObject({ ...PERFECT, handled: 50_000 });
    // The events are 50 MB. A process that has opened a store and read none is the measure.
    samples.push(await worker.ask('heldBytes'), await sender.ask('heldBytes'));
    const idle = await (await start()).ask('heldBytes');
    expect(Math.max(...samples) - idle).toBeLessThan(10e6);
  });

  fault('the sender is killed in a burst', async ({ start, progress, tally }) => {
    const [sender, worker] = await Promise.all([start(), start([BILLING, MAIL])]);
    const sending = expect(sender.ask('send', {})).rejects.toThrow('the process has ended');
    await progress(500, 'sent');
    await Promise.all([sender.kill(), sending]);
    for (const name of ['billing', 'mail'])
      expect(await tally(worker, name)).toMatchObject(PERFECT);
  });

  fault('a rolling deploy adds, removes and retags a handler', async (scene) => {
    const { start, read, progress, tally } = scene;
    const before = [BILLING, { name: 'removed' }, { name: 'retagged' }];
    const after = [BILLING, { name: 'added' }, { name: 'retagged', tags: 'order.packed' }];
    const role = { hasLogger: true };
    const [sender, ...olds] = await Promise.all([[], before, before].map((it) => start(it, role)));
    const tags = ['order.placed', 'order.packed'];
    const sending = sender!.ask('send', { tags, lanes: 5, pause: 20 });
    let firstForNew: number | undefined;
    let sentForOld: number[] = [];
    for (const old of olds) {
      await progress(100, 'sent');
      await start(after, role);
      firstForNew ??= await sender!.ask('next');
      await progress(100, 'sent');
      sentForOld = read('sent', 'order.placed');
      await old.stop();
    }
    await progress(100, 'sent');
    await Promise.all([sender!.ask('stopSending'), sending]);

    const placed = read('sent', 'order.placed');
    const since = (sent: number[]) => sent.filter((n) => n >= firstForNew!);
    expect(await tally(sender!, 'billing', placed)).toMatchObject(PERFECT);
    expect(await tally(sender!, 'added', since(placed))).toMatchObject(PERFECT);
    const both = [...sentForOld, ...since(read('sent', 'order.packed'))];
    expect(await tally(sender!, 'retagged', both)).toMatchObject(PERFECT);
    // The removed one's events wait for it, or for somebody to forget it.
    await start([{ name: 'removed' }]);
    expect(await tally(sender!, 'removed', placed)).toMatchObject(PERFECT);
    expect([read('refused'), read('error')]).toEqual([[], []]);
  });

  fault('the only process with a name is away', async ({ start, read, tally }) => {
    const [first] = await Promise.all([start([BILLING]), start([MAIL], { hasLogger: true })]);
    await first.stop();
    const sender = await start();
    await sender.ask('send', { count: 500 });
    await eventually(() => expect(read('warning', 'unread-events')).toContain('billing'));
    await start([BILLING]);
    for (const name of ['billing', 'mail']) {
      expect(await tally(sender, name)).toMatchObject({ ...PERFECT, handled: 500 });
    }
  });

  fault('processes start, and replay, at the same moment', async ({ spawn, tally }) => {
    const tags = ['order.placed', 'order.paid', 'order.packed'];
    const workers = await Promise.all(
      tags.map((tag) =>
        spawn([
          { name: 'billing', tags: tag },
          { ...MAIL, tags, fault: 'fails' },
        ]),
      ),
    );
    const askAll = (command: string) => Promise.all(workers.map(({ ask }) => ask(command)));
    const observer = workers[0]!;
    await askAll('open');
    await observer.ask('send', { count: 60, tags });
    expect(await tally(observer, 'billing')).toMatchObject({ ...PERFECT, handled: 60 });
    expect(await tally(observer, 'mail')).toMatchObject({ lost: 0, parked: 60 });

    await askAll('mend');
    expect((await askAll('replayFailed')).reduce((sum, count) => sum + count)).toBe(60);
    expect(await tally(observer, 'mail')).toMatchObject({ ...PERFECT, handled: 60 });
  });

  fault('a handler hangs, and another always fails', async ({ start, read, tally }) => {
    const hanging: Handler = { name: 'stuck', fault: 'hangs', faultyFor: [3, 50] };
    const failing: Handler = { name: 'broken', fault: 'fails' };
    const worker = await start([hanging, failing, MAIL], { options: { timeout: 3000 } });
    await worker.ask('send', { count: 100 });
    expect(await tally(worker, 'mail')).toMatchObject({ ...PERFECT, handled: 100 });
    expect(await tally(worker, 'stuck')).toMatchObject({ ...PERFECT, handled: 98, parked: 2 });
    expect(await tally(worker, 'broken')).toMatchObject({ ...PERFECT, handled: 0, parked: 100 });
    expect([read('fault', 'stuck').length, read('fault', 'broken').length]).toEqual([6, 300]);
  });

  fault('a payload is too large, or cannot be decoded', async ({ start, read, tally }) => {
    const [sender, old] = await Promise.all([start([], { knowsCoupons: true }), start([BILLING])]);
    await sender.ask('send', { count: 1, size: harness.tooLarge });
    await sender.ask('send', { count: 30, size: 300_000 });
    await sender.ask('send', { count: 2, coupon: true });
    await sender.ask('send', { count: 10 });
    expect(read('refused')).toEqual([0]);
    expect(await tally(sender, 'billing')).toMatchObject({ ...PERFECT, sent: 42, parked: 2 });

    await old.stop();
    await start([BILLING], { knowsCoupons: true });
    await sender.ask('replayFailed');
    expect(await tally(sender, 'billing')).toMatchObject({ ...PERFECT, handled: 42 });
  });
}
