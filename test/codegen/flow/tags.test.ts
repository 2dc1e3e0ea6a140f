import { describe, expect, test } from 'vitest';
import { nameOf } from '../../../codegen/analysis/flow/matching.js';
import { expectMarked, flowOf, PRELUDE, projectOf } from './support.js';

test('reads a tag as exactly as the source allows', () => {
  const cases = {
    WIDE: 'wide',
    'Tags.A': 'enum.a',
    'TABLE.x.y': 'table',
    '`${WIDE}.b` + ".c"': 'wide.b.c',
    'flag ? "yes" : "no"': 'yes no',
    choice: 'left right',
    '`go.${choice}`': 'go.left go.right',
    'maybe ?? "fallback"': 'some fallback',
    '`user.${text}.saved`': 'user.${…}.saved',
    '"user." + text': 'user.${…}',
    shaped: 'order.${…}',
    'text as "told"': 'told',
    '"cast" as any': 'cast',
    text: '${…}',
    changing: '${…}',
    itself: '${…}',
  };
  const { uses } = flowOf(
    projectOf(`
    const WIDE: string = 'wide'; enum Tags { A = 'enum.a' } const TABLE = { x: { y: 'table' } };
    declare const flag: boolean, choice: 'left' | 'right', text: string, maybe: 'some' | undefined;
    declare const shaped: \`order.\${string}\`;
    let changing = 'a'; changing += 'b';
    const itself: string = flag ? itself : text;
    ${Object.keys(cases)
      .map((each) => `bus.send(${each});`)
      .join('\n')}`),
  );
  expect(uses.map(({ tags }) => tags.map(nameOf).join(' '))).toEqual(Object.values(cases));
});

test('reads lists, and loops over them', () => {
  expectMarked(`
    const SOME = ['a', 'b']; const GROWING = ['a']; GROWING.push(String(1));
    bus.on([...SOME, 'c'], () => {}); //! never-sent
    for (const tag of SOME) bus.send(tag);
    ['a', 'd'].forEach((tag) => bus.send(tag)); //! never-received
    for (const tag of GROWING) bus.request(tag);
    bus.respond('any', () => 1);`);
});

test('does not take an argument for a parameter that is counted up or down', () => {
  expectMarked(`function next(step: number) { step++; bus.send(\`next.\${step}\`); }
    function back(step: number) { --step; bus.send(\`back.\${step}\`); }
    next(1); back(1); bus.on(['next.2', 'back.0'], () => {});`);
});

test('lets a dynamic tag silence only what it could be', () => {
  expectMarked(`declare const id: string;
    bus.send(\`user.\${id}\`); bus.send(\`lonely.\${id}\`);
    bus.on('user.saved', () => {}); bus.on('user.*.deep', () => {});
    bus.on('order.saved', () => {}); //! never-sent
    bus.on('order.*', () => {}); //! never-sent
    bus.on(\`\${id}.cart.*\`, () => {});
    bus.send('my.cart.add');
    bus.send('my.basket.add'); //! never-received`);
});

describe('a wrapper', () => {
  test('sends what its callers pass, and the warning is theirs', () => {
    expectMarked({
      'src/emit.ts': `${PRELUDE}
        export default function emit(tag: string, data?: unknown) { bus.send(tag, data); }
        export const track = (name = 'default') => emit(\`track.\${name}\`);
        export class Events { listen<T>(tag: string, f: (data: T) => void) { return bus.on(tag, f); } }`,
      'src/main.ts': `import fire, { track as count, Events } from './emit.js';
        const events = new Events();
        fire('a', 1);
        fire('a', 'one'); //! rejected-payload
        fire('typo'); //! never-received
        count('click'); count();
        events.listen('a', (n: number) => {});
        events.listen('track.click', () => {}); events.listen('track.default', () => {});
        events.listen('track.scroll', () => {}); //! never-sent`,
    });
  });

  test('is not mistaken for a method of the same name in another class', () => {
    expectMarked(`abstract class Base { id = 1; }
      class Real extends Base { emit(tag: string) { bus.send(tag); } }
      class Other { emit(tag: string) {} }
      new Real().emit('a'); new Other().emit('b');
      bus.on('a', () => {});
      bus.on('b', () => {}); //! never-sent`);
  });

  test.each(
    Object.entries({
      'is passed around': `function emit(tag: string) { bus.send(tag); } emit('a'); [''].map(emit);`,
      'has no caller': `export function emit(tag: string) { bus.send(tag); }`,
      'changes the tag': `function emit(tag: string) { tag = tag.trim(); bus.send(tag); } emit('a');`,
      'calls itself': `function emit(tag: string) { bus.send(tag); emit(tag.trim()); } emit('a');`,
      'is called through an interface': `interface Port { emit(tag: string): void }
      class Real implements Port { emit(tag: string) { bus.send(tag); } }
      new Real().emit('a'); declare const port: Port; port.emit('b');`,
      'is called through its base class': `class Base { emit(tag: string) {} }
      class Real extends Base { emit(tag: string) { bus.send(tag); } }
      new Real().emit('a'); declare const base: Base; base.emit('b');`,
      'is taken out of its object': `const api = { emit(tag: string) { bus.send(tag); } };
      api.emit('a'); const { emit } = api; emit('b');`,
      'spreads its arguments': `function emit(...all: [string]) { bus.send(...all); } emit('a');`,
    }),
  )('that %s may send any tag, and silences nothing else', (_, wrapper) => {
    expectMarked(`${wrapper}
      bus.on(['a', 'b'], () => {});
      class Ping {} bus.on(Ping, () => {}); //! never-sent
      bus.send('c'); //! never-received`);
  });
});

test('takes a static member as its own value or that of any override', () => {
  expectMarked(`
    abstract class Model {
      static readonly TAG: string = 'model';
      static announce() { bus.send(this.TAG); }
      save() { bus.send(\`\${(this.constructor as typeof Model).TAG}.saved\`); }
    }
    class Bill extends Model { static override readonly TAG = 'bill'; }
    class Refund extends Bill { static override readonly TAG: any = 'refund'; }
    class Unrelated { static readonly TAG: string = 'unrelated'; }
    bus.on(['bill', 'bill.saved', 'refund', 'refund.saved'], () => {});
    bus.on('unrelated', () => {}); //! never-sent
    bus.send(Model.TAG); //! never-received`);
});

test('does not trust the written value of a member that is assigned to', () => {
  const changes = {
    direct: `direct.in.tag = text`,
    indexed: `indexed['in']['tag'] = text`,
    computed: `(computed.in as any)[text] = text`,
    outer: `outer.in = { tag: text }`,
    merged: `Object.assign(merged.in, { tag: text })`,
    destructured: `({ text: destructured.in.tag } = { text })`,
    aliased: `const alias: { tag: string } = aliased.in; alias.tag = text`,
    unpacked: `const { in: inner } = unpacked; inner.tag += text`,
    handed: `function set(to: { tag: string }) { to.tag = text; } set(handed.in)`,
  };
  const harmless = {
    sibling: `sibling.in.other = text`,
    copied: `let copy = copied.in.tag; copy = text; new Map().set(copied.in.tag, 1)`,
    listed: `Object.values(listed)`,
  };
  const lines = Object.entries({ ...changes, ...harmless }).map(
    ([name, change]) => `const ${name} = { in: { tag: 'a', other: 'b' } }; ${change};
      { const { tag } = ${name}.in; bus.send(${name}.in.tag); bus.send(tag); }`,
  );
  const { uses } = flowOf(projectOf(`declare const text: string; ${lines.join('\n')}`));
  expect(uses.map(({ tags }) => nameOf(tags[0]!))).toEqual([
    ...Object.keys(changes).flatMap(() => ['${…}', '${…}']),
    ...Object.keys(harmless).flatMap(() => ['a', 'a']),
  ]);
});
