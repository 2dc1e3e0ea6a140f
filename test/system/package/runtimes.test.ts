import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { findNode24 } from '../support/node24.js';
import { installFixture, type Project } from '../support/project.js';

const env = { ...process.env, NO_COLOR: '1', DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1' };
let project: Project;
beforeAll(async () => {
  project = await installFixture(join(import.meta.dirname, 'runtimes'), env);
});
afterAll(() => project?.remove());

describe('a package that was first loaded inside AsyncLocalStorage.run', () => {
  const runWith = async (command: string, ...rest: string[]) => {
    const [name, ...flags] = command.split(' ');
    const program = name === 'node' ? await findNode24() : `node_modules/.bin/${name}`;
    return project.run(program, ...flags, 'loaded-in-context.js', ...rest);
  };

  test.each(['node', 'node --no-async-context-frame', 'bun', 'deno run -A'])(
    'runs bridged and stored events in no store, with %s',
    async (command) => expect(await runWith(command)).toBe('none,none\n'),
  );

  test('warns for each bridge and store where it finds no way to', async () => {
    expect(await runWith('bun', 'no-way')).toBe('context-kept\ncontext-kept\nloader,loader\n');
  });
});

/** The later date has Node's modules, and with them a `waitUntil` that needs no request at hand. */
const [WITHOUT_NODE, WITH_NODE] = ['2025-01-01', '2026-12-01'];

async function startWorker(date: string) {
  const { directory } = project;
  const entryPoints = [join(directory, 'worker.js')];
  await build({ entryPoints, outfile: join(directory, 'bundle.js'), bundle: true, format: 'esm' });
  await writeFile(
    join(directory, 'config.capnp'),
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [(name = "main", worker = (
        modules = [(name = "bundle.js", esModule = embed "bundle.js")],
        compatibilityDate = "${date}"))],
      sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")]);`,
  );
  const program = createRequire(join(directory, 'package.json'))('workerd').default;
  const server = spawn(program, ['serve', 'config.capnp', '--control-fd=3'], {
    cwd: directory,
    stdio: ['ignore', 'ignore', 'inherit', 'pipe'],
  });
  onTestFinished(() => void server.kill('SIGKILL'));
  const { port } = JSON.parse(String((await once(server.stdio[3]!, 'data'))[0]));
  return async (path: string, body?: string) => {
    const response = await fetch(`http://127.0.0.1:${port}/${path}`, { method: 'POST', body });
    expect(response.status, path).toBe(200);
    return response.json();
  };
}

const IDS = [...'abcdefgh'];
const idsOf = (log) => log.map(({ id }) => id).sort();

describe.each([WITHOUT_NODE, WITH_NODE])('workerd at %s, with one bus for all requests', (date) => {
  test.each(['io', 'frame', 'buffer', 'io-buffer'])(
    'runs each call of a %s handler in the request that sent it',
    async (tag) => {
      const ask = await startWorker(date);
      await Promise.all(IDS.map((id) => ask(`await/${tag}/${id}`, id)));
      const { log, errors } = await ask('log');
      expect([idsOf(log), errors]).toEqual([IDS, []]);
      for (const { id, body, store, beside } of log) {
        expect([body, store]).toEqual([id, date === WITH_NODE ? id : undefined]);
        if (tag.endsWith('buffer')) expect(beside).toBe(0);
      }
    },
  );

  test("answers the requests whose events 'latest' replaces", async () => {
    const ask = await startWorker(date);
    await Promise.all(IDS.map((id) => ask(`await/latest/${id}`, id)));
    await ask('await/latest/last', 'last');
    const { log, errors } = await ask('log');
    expect([log.at(-1).body, errors]).toEqual(['last', []]);
  });

  test('finishes after the answer under waitUntil', async () => {
    const ask = await startWorker(date);
    await Promise.all(IDS.map((id) => ask(`waitUntil/slow/${id}`)));
    const { log, errors } = await ask('log');
    expect([idsOf(log), errors]).toEqual([IDS, []]);
  });

  test("feeds one request's loop with the events of others", async () => {
    const ask = await startWorker(date);
    const heard = ask('listen/news');
    await vi.waitFor(async () => expect(await ask('listeners/news')).toBe(true));
    await Promise.all(IDS.slice(0, 4).map((id) => ask(`await/news/${id}`)));
    expect((await heard).sort()).toEqual(IDS.slice(0, 4));
  });

  test("lets a drain with no timeout wait for other requests' calls", async () => {
    const ask = await startWorker(date);
    await Promise.all(IDS.map((id) => ask(`drain/slow/${id}`)));
    expect(idsOf((await ask('log')).log)).toEqual(IDS);
  });

  test('keeps the order of more sends than a request may have timers', async () => {
    const ask = await startWorker(date);
    expect(await ask('rows')).toBe(20_000);
  });
});

test('workerd keeps a request for the handlers of a plain send', async () => {
  const ask = await startWorker(WITH_NODE);
  await Promise.all(IDS.map((id) => ask(`send/slow/${id}`)));
  const { log, errors } = await ask('log');
  expect([idsOf(log), errors]).toEqual([IDS, []]);
});

test('where workerd cannot, onError hears of each lost call and the handler lives on', async () => {
  const ask = await startWorker(WITHOUT_NODE);
  await ask('send/slow/running');
  await ask('send/slow/waiting');
  await ask('await/slow/later');
  const { log, errors } = await ask('log');
  expect(idsOf(log)).toEqual(['later']);
  expect(errors).toEqual([
    expect.stringMatching(/^running: .*request ended.*waitUntil/),
    expect.stringMatching(/^waiting: .*request ended.*waitUntil/),
  ]);
});

test('workerd: a loop that its request has left behind is ended, and onError hears', async () => {
  const ask = await startWorker(WITH_NODE);
  await ask('abandon/news');
  await Promise.all(IDS.map((id) => ask(`await/news/${id}`)));
  const { errors } = await ask('log');
  expect(errors).toEqual([expect.stringContaining('request ended before its loop over news')]);
  expect(await ask('listeners/news')).toBe(false);
});

test("workerd: one request's stall timer neither fires late nor stands in for another's", async () => {
  const ask = await startWorker(WITH_NODE);
  const heard = ask('echo/news');
  await vi.waitFor(async () => expect(await ask('listeners/news')).toBe(true));
  await Promise.all([
    ...['a', 'b', 'c'].map((id) => ask(`await/news/${id}`)),
    ...IDS.map((id) => ask(`linger/slow/${id}`)),
  ]);
  expect([(await heard).sort(), (await ask('log')).errors]).toEqual([['a', 'b', 'c'], []]);
});

test('workerd: a long computation is not taken for the end of a request', async () => {
  const ask = await startWorker(WITH_NODE);
  await ask('block/slow/a');
  const { log, errors } = await ask('log');
  expect([idsOf(log), errors]).toEqual([['a', 'a'], []]);
});
