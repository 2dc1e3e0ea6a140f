import { expect, test } from 'vitest';
import { fence } from '../support.js';
import { pair, type Ends } from './pair.js';

const event = (payload: string) =>
  `{"v":1,"from":"stranger","kind":"event","tag":"shop.x","seq":1,${payload}}`;
const devalue = (text: string) => event(`"devalue":${JSON.stringify(text)}`);
const chain = (length: number) => `[${Array.from({ length }, (_, i) => `[${i + 1}]`).join()},0]`;

const BAD: [text: string, reason: string][] = [
  ['not json', 'malformed'],
  ['null', 'malformed'],
  ['{"v":1,"from":"a b","kind":"hello"}', 'bad "from"'],
  ['{"v":1,"from":"stranger","kind":"dance"}', 'bad "kind"'],
  [
    '{"v":1,"from":"stranger","kind":"sticky","tag":"shop.x","time":9007199254740991}',
    'bad "time"',
  ],
  ['{"v":2,"tag":"shop.x"}', '"shop.x".*version is 2'],
  [event('"data":{"a":{"__proto__":{"polluted":1}}}'), '"shop.x".*__proto__'],
  [devalue('[{"__proto__":1},{"polluted":2},1]'), '__proto__'],
  [devalue('[["Instance",1],[2,3],"constructor",{}]'), 'class "constructor"'],
  [devalue('[["Nope"]]'), 'Unknown type'],
  [event('"devalue":7'), 'malformed'],
  [event('"custom":"1"'), 'another serializer'],
  [event(`"data":${'['.repeat(50_000)}${']'.repeat(50_000)}`), 'too deep'],
  [devalue(chain(600)), 'too deep'],
  [devalue(chain(50_000)), 'too deep'],
];

export function badMessages(ends: Ends) {
  test('each is reported once and dropped, and the bridge goes on', async () => {
    const { a, b, wire } = await pair(ends);
    for (const [text] of BAD) await wire.inject(text);
    await wire.inject(event('"data":"good","unknownField":1'));
    await fence(a, b);
    expect(b.errors.map(({ error }) => error.message)).toEqual(
      BAD.map(([, reason]) => expect.stringMatching(reason)),
    );
    expect(b.values()).toEqual(['good']);
    expect({}).not.toHaveProperty('polluted');
  });

  test.each(['billing', 'twelve-chars'])(
    'a publisher "%s" that counts from 1 again is reported',
    async (from) => {
      const { a, b, wire } = await pair(ends);
      b.bus.on('shop.x', () => {});
      const publish = (seq: number, data: string) =>
        wire.inject(JSON.stringify({ v: 1, from, kind: 'event', tag: 'shop.x', seq, data }));
      for (const life of ['first', 'second']) for (const seq of [1, 2]) await publish(seq, life);
      await fence(a, b);
      expect(b.values()).toEqual(['first', 'first']);
      expect(b.errors.map(({ error }) => error.message)).toEqual(
        [1, 2].map((seq) => expect.stringMatching(`"shop.x".*"${from}" has used the seq ${seq}`)),
      );
    },
  );

  test("a bridge's own resends are dropped in silence", async () => {
    const { a, b, wire } = await pair(ends);
    for (const n of [1, 2]) a.bus.send('shop.x', n);
    for (const text of wire.sent.filter((one) => one.includes('shop.x'))) await wire.inject(text);
    await fence(a, b);
    expect([b.values(), b.errors]).toEqual([[1, 2], []]);
  });
}
