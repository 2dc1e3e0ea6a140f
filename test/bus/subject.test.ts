import { map, of, Subject, throwError } from 'rxjs';
import { expect, it } from 'vitest';
import { setUp } from '../support/bus.js';

it('is an RxJS Subject whose next sends and whose subscribe receives', () => {
  const { bus, log, record } = setUp();
  const subject = bus.subject('n');
  expect([subject instanceof Subject, subject.observed]).toEqual([true, false]);
  bus.on('n', record('on'));
  const subscriptions = [
    subject.subscribe(record('own')),
    subject.pipe(map((n) => `${String(n)}!`)).subscribe(record('piped')),
    subject.asObservable().subscribe(record('plain')),
  ];
  subject.next(1);
  bus.send('n', 2);
  for (const subscription of subscriptions) subscription.unsubscribe();
  subject.next(3);
  expect(log.join()).toBe('on:1,own:1,piped:1!,plain:1,on:2,own:2,piped:2!,plain:2,on:3');
  expect(subject.observed).toBe(true);
});

it('outlives sources that end, and hands their errors to onError', () => {
  const { bus, log, record, errors } = setUp();
  const subject = bus.subject('n');
  subject.subscribe({ next: record(), error: record('error'), complete: () => log.push('end') });
  of(1, 2).subscribe(subject);
  throwError(() => new Error('source')).subscribe(subject);
  of(3).subscribe(subject);
  expect(log).toEqual([1, 2, 3]);
  expect(errors).toEqual([{ error: new Error('source'), tag: 'n', receiver: 'subject' }]);
});

it('stores and replays when sticky', () => {
  const { bus, log, record } = setUp();
  bus.subject('n', { sticky: true }).next(1);
  bus.subject('n').subscribe(record('plain'));
  bus.subject('n', { sticky: true }).subscribe(record('sticky'));
  expect([log, bus.getStickyEvent('n')]).toEqual([['sticky:1'], 1]);
});

it('makes a nested next wait its turn, unlike a plain Subject', () => {
  const { bus, log, record } = setUp();
  const subject = bus.subject('n');
  subject.subscribe((n) => n === 1 && subject.next(2));
  subject.subscribe(record());
  subject.next(1);
  expect(log).toEqual([1, 2]);
});

it('lets no watcher of events send through the Subject behind it', () => {
  const { events, deadEvents } = setUp().bus;
  expect(['next' in events, 'next' in deadEvents]).toEqual([false, false]);
});
