import { expect, test } from 'vitest';
import { PRELUDE, projectOf } from '../../codegen/flow/support.js';

const lines = (count: number, line: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => line(at + 1)).join('\n');

/** Five wrappers, each of which calls the next so many times. */
const wrappers = (calls: number, sends = `bus.send(tag);`) => `
  function w0(tag: string) { ${sends} }
  ${lines(4, (at) => `function w${at}(tag: string) { ${`w${at - 1}(tag);`.repeat(calls)} }`)}
  ${`w4('a');`.repeat(calls)}`;

function lintCapped(files: Record<string, string>) {
  const sources = Object.entries(files).map(([name, text]) => [`src/${name}.ts`, PRELUDE + text]);
  const { stdout, stderr } = projectOf(Object.fromEntries(sources)).cappedCli(
    'lint',
    '--format',
    'json',
  );
  expect(stderr).toBe('');
  const found = JSON.parse(stdout).diagnostics.map(
    ({ file, severity, code, message }) => `${file} ${severity} ${code}: ${message}`,
  );
  return [...new Set(found)];
}

test('names each call that is past a limit, and checks the rest', () => {
  const because = 'warning too-complex: this counts as taking anything, because';
  expect(
    lintCapped({
      chain: `declare const a: string; bus.send(${'a + '.repeat(5000)}a);`,
      doubled: `const t0: string = 'a'; ${lines(40, (at) => `const t${at} = t${at - 1} + t${at - 1};`)}
        bus.send(t40);`,
      ignored: `declare const a: string; bus.send(${'a + '.repeat(5000)}a); // apollo-rxbus-ignore`,
      options: `const l0 = ['a']; ${lines(30, (at) => `const l${at} = [...l${at - 1}, ...l${at - 1}];`)}
        const all = { l30 }; bus.on(all.l30, () => {});`,
      spread: `const l0 = ['a']; ${lines(30, (at) => `const l${at} = [...l${at - 1}, ...l${at - 1}];`)}
        for (const tag of l30) bus.request(tag);`,
      wrappers: wrappers(15),
    }),
  ).toEqual([
    `src/chain.ts ${because} its tag is nested more than 100 deep`,
    `src/doubled.ts ${because} its tag is longer than 10000 characters`,
    expect.stringContaining(`src/options.ts ${because}`),
    expect.stringContaining('src/spread.ts warning never-answered: "a" is requested'),
    `src/wrappers.ts ${because} wrappers lead to it in more than 10000 ways`,
  ]);
});

test('limits the ways through wrappers in the whole project', () => {
  const files = { wrappers: wrappers(6, `bus.send(tag);`.repeat(200)) + `bus.on('a', () => {});` };
  expect(lintCapped(files)).toEqual([
    expect.stringMatching(/^src\/wrappers.ts warning too-complex: .* more than 50000 ways$/),
  ]);
});

test('names the file of a chain that overflows the compiler', () => {
  expect(
    lintCapped({
      calls: `declare const a: any; bus.send(a${'.b()'.repeat(5000)});`,
    }),
  ).toEqual([expect.stringMatching(/^src\/calls.ts error too-complex: /)]);
  expect(
    lintCapped({
      constants: `const t0 = String(1); ${lines(5000, (at) => `const t${at} = t${at - 1};`)}
        bus.send(t5000); bus.send('a', t5000); void bus.on('a', () => { t5000.trim(); });`,
    }),
  ).toEqual([expect.stringMatching(/^src\/constants.ts \w+ too-complex: /)]);
});
