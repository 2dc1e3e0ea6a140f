import { expect, test } from 'vitest';
import { flowOf, PRELUDE, projectOf, warningsOf } from './support.js';

function projectWithRxjs(source: string) {
  const imports = `import { combineLatest, firstValueFrom, of, takeUntil, tap, type Observable, type Subject } from 'rxjs';`;
  const project = projectOf({ 'src/main.ts': PRELUDE + imports + source });
  project.linkInstalled('rxjs');
  return project;
}

test('a subject sends and receives where it is used', () => {
  const { uses } = flowOf(
    projectWithRxjs(`
    bus.subject('next').next(1);
    const kept = bus.subject('kept'); kept.pipe().subscribe(); kept.next(1); kept.complete();
    of(1).subscribe(bus.subject('piped'));
    of(1).pipe(tap(bus.subject('tapped')), takeUntil(bus.subject('until')));
    combineLatest([bus.subject('combined')]); firstValueFrom(bus.subject('first'));
    const readOnly: Observable<unknown> = bus.subject('read-only');
    class Store {
      field = bus.subject('field', { sticky: true });
      late: Subject<unknown>;
      constructor() { this.late = bus.subject('late'); feed(this.late); }
      get view() { return this.field; }
    }
    new Store().view.subscribe();
    function feed(target: Subject<unknown>) { target.next(1); }
    const channel = (tag: string) => bus.subject(tag);
    channel('in').subscribe(); channel('out').next(1);
    export const lost = [bus.subject('lost')];
    bus.sendSerial('serial'); bus.drain({ timeout: 1 });`),
  );
  expect(
    uses.map(({ role, tags, isSticky, isUnconfirmed }) =>
      [(tags[0] as any).text, role, isSticky && 'sticky', isUnconfirmed && '?']
        .filter(Boolean)
        .join(' '),
    ),
  ).toEqual([
    ...['next send', 'kept receive', 'kept send', 'piped send', 'tapped send', 'until receive'],
    ...['combined receive', 'first receive', 'read-only receive', 'field receive sticky'],
    ...['late send', 'in receive', 'out send', 'lost send ?', 'lost receive ?', 'serial send'],
  ]);
});

test('a subject is not its own partner, and its payloads and loops are checked', () => {
  const warnings = warningsOf(
    projectWithRxjs(`
    bus.subject('unheard').next(1);
    bus.subject('unsent').subscribe();
    bus.on('n', (n: number) => {}); bus.subject('n').next('one');
    bus.subject('n', { sticky: true }).subscribe();
    const echo = bus.subject('echo'); bus.on('echo', () => echo.next(1));
    class Store { changes = bus.subject('taken apart'); save() { this.changes.next(1); } }
    const { changes } = new Store(); changes.subscribe();`),
  );
  expect(warnings.map((it) => it.replace(/.*?:(\d+):\d+ - warning (\S+):.*/, '$1 $2'))).toEqual([
    '2 never-received',
    '3 never-sent',
    '4 rejected-payload',
    '5 never-sticky',
    '6 event-loop',
  ]);
});
