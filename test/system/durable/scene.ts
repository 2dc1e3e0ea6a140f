import { fork } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';

export interface Server {
  /** Any JSON that the store's module understands. */
  readonly address: unknown;
  /** With SIGKILL. */
  kill(): Promise<unknown>;
  /** Again, at the same address and with the same files. */
  start(): Promise<unknown>;
  stop(): Promise<unknown>;
}

/** All that the fault suite must know of a store. */
export interface Harness<Own extends Server = Server> {
  startServer(): Promise<Own>;
  /**
   * A module whose `createStore(address, place)` gives a store, or a promise of one. `place` is a
   * word that keeps the cases on one server apart.
   */
  readonly storeModule: URL;
  /** The Node that the processes run on, if not this one. */
  findNode?(): Promise<string>;
  /** The length of a payload that the store must refuse. */
  readonly tooLarge: number;
}

export interface Handler {
  name: string;
  /** Default `order.placed`. */
  tags?: string | string[];
  /** Milliseconds that each call takes. */
  takes?: number;
  fault?: 'hangs' | 'fails' | 'kills';
  /** The numbers that have the fault. Default: all. */
  faultyFor?: number[];
  /** A tag under which it sends each number on, without waiting. */
  forwardsAs?: string;
}

interface Role {
  hasLogger?: boolean;
  knowsCoupons?: boolean;
  options?: { timeout?: number; concurrency?: number };
}

export function eventually(assertion: () => unknown) {
  return vi.waitFor(assertion, { timeout: 150_000, interval: 100 });
}

type CleanUps = (() => unknown)[];

function createScene<Own extends Server>(
  server: Own,
  shared: { storeModule: string; place: string },
  execPath: string,
  cleanUps: CleanUps,
) {
  const directory = mkdtempSync(join(tmpdir(), 'apollo-faults-'));
  const journal = join(directory, 'journal');
  closeSync(openSync(journal, 'w'));
  cleanUps.push(() => rmSync(directory, { recursive: true }));
  const counts: Record<string, unknown> = {};

  /** A process that has bound its handlers, and has yet to be asked to `open`. */
  async function spawn(handlers: Handler[] = [], role: Role = {}) {
    const settings = JSON.stringify({
      ...shared,
      address: server.address,
      journal,
      handlers,
      ...role,
    });
    const script = join(import.meta.dirname, 'member.js');
    const child = fork(script, [settings], { execPath, execArgv: ['--expose-gc'] });
    const exited = once(child, 'exit');
    let lastId = 0;
    const answer = (id: number) =>
      new Promise<any>((resolve, reject) => {
        const hear = (message: any) => {
          if (message.id !== id) return;
          child.off('message', hear);
          if (message.error) reject(new Error(message.error));
          else resolve(message.result);
        };
        child.on('message', hear);
        void exited.then(() => reject(new Error('the process has ended')));
      });
    function ask(command: string, argument?: unknown) {
      child.send({ id: ++lastId, command, argument }, () => {});
      return answer(lastId);
    }
    async function kill() {
      child.kill('SIGKILL');
      await exited;
    }
    cleanUps.push(kill);
    await answer(0);
    return { ask, kill, exited, stop: () => ask('close').then(kill) };
  }

  async function start(handlers?: Handler[], role?: Role) {
    const member = await spawn(handlers, role);
    await member.ask('open');
    return member;
  }

  /** The last members of the journal's entries that begin with these words. */
  function read(...words: string[]) {
    const prefix = `${JSON.stringify(words).slice(0, -1)},`;
    const lines = readFileSync(journal, 'utf8').split('\n').slice(0, -1);
    return lines.filter((line) => line.startsWith(prefix)).map((line) => JSON.parse(line).at(-1));
  }

  /** Waits until the journal has `more` such entries than now. */
  function progress(more: number, ...words: string[]) {
    const goal = read(...words).length + more;
    return eventually(() => expect(read(...words).length).toBeGreaterThanOrEqual(goal));
  }

  /** Waits until nothing waits for a name, and compares what it had with what was sent. */
  async function tally(observer: Member, name: string, sent: number[] = read('sent')) {
    await eventually(async () => {
      expect(await observer.ask('status')).toContainEqual(
        expect.objectContaining({ name, waiting: 0 }),
      );
    });
    const parked = (await observer.ask('failed')).filter((each) => each.name === name);
    const calls = read('handled', name);
    const handled = new Set(calls);
    const missing = sent.filter((n) => !handled.has(n) && !parked.some((each) => each.n === n));
    expect(sent.length).toBeGreaterThan(0);
    return (counts[name] = {
      sent: sent.length,
      handled: handled.size,
      repeated: calls.length - handled.size,
      parked: parked.length as number,
      // A parked event that cannot be read does not show its number.
      lost: missing.length - parked.filter((each) => each.n === undefined).length,
    });
  }

  return { server, spawn, start, read, progress, tally, counts };
}

export interface Member {
  ask(command: string, argument?: unknown): Promise<any>;
}

export type Scene<Own extends Server = Server> = ReturnType<typeof createScene<Own>>;

/** Gives the way to add a case. Cases run at the same time, and print what they counted. */
export function casesOn<Own extends Server>(harness: Harness<Own>) {
  let common: Promise<Own> | undefined;
  let node: string;
  let places = 0;
  beforeAll(async () => void (node = (await harness.findNode?.()) ?? process.execPath));
  afterAll(async () => void (await (await common)?.stop()));

  return (name: string, body: (scene: Scene<Own>) => Promise<void>, { ownServer = false } = {}) =>
    test.concurrent(name, async ({ onTestFinished }) => {
      const cleanUps: CleanUps = [];
      onTestFinished(async () => {
        for (const cleanUp of cleanUps.reverse()) await cleanUp();
      }, 60_000);
      const server = await (ownServer ? harness.startServer() : (common ??= harness.startServer()));
      if (ownServer) cleanUps.push(() => server.stop());
      const shared = { storeModule: harness.storeModule.href, place: `case${++places}` };
      const scene = createScene(server, shared, node, cleanUps);
      await body(scene);
      console.log(name, scene.counts);
    });
}
