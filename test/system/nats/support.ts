import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { jetstreamManager } from '@nats-io/jetstream';
import { connect, type ConnectionOptions } from '@nats-io/transport-node';
import { bridge, type BridgeOptions } from 'apollo-rxbus/bridge';
import { nats, type NatsOptions } from 'apollo-rxbus/nats';
import { expect, onTestFinished } from 'vitest';
import { eventually, node, range, type Node, type Options } from '../../bridge/support.js';
import { setUp } from '../../support/bus.js';
import { startServer } from './server.js';

export type Server = Awaited<ReturnType<typeof startServer>>;

export async function connectTo({ address }: Server, options: ConnectionOptions = {}) {
  const patient = { maxReconnectAttempts: -1, reconnectTimeWait: 50 };
  const connection = await connect({ servers: address, ...patient, ...options });
  onTestFinished(() => connection.close());
  return connection;
}

/** A server for one test, and a way to put nodes on it. */
export async function setUpServer(settings?: Parameters<typeof startServer>[0]) {
  const server = await startServer(settings);
  onTestFinished(() => server.stop());
  async function join({ durable, ...options }: Options & { durable?: string } = {}, on?: Node) {
    const member = on ?? node();
    const connection = await connectTo(server);
    const link = await member.join(nats(connection, { name: 'shop', durable }), options);
    return { ...member, connection, link };
  }
  return { server, join };
}

export type ServiceOptions = Omit<NatsOptions, 'name'> & Partial<BridgeOptions>;

/** A process of a service. Unlike `node`, its bus has no subscriber until the test adds one. */
export function service() {
  const warnings: { code: string; tag: unknown; message: string }[] = [];
  const { bus, errors } = setUp({ onWarning: (warning) => void warnings.push(warning) });
  const handled: number[] = [];
  const member = {
    bus,
    errors,
    warnings,
    handled,
    handle(...tags: string[]) {
      bus.on(tags, (n: number) => void handled.push(n));
      return member;
    },
    async join(server: Server, { tags = 'shop.**', schemas, classes, ...options }: ServiceOptions) {
      const connection = await connectTo(server);
      const transport = nats(connection, { name: 'shop', ...options });
      const link = await bridge(bus, transport, { tags, schemas, classes });
      onTestFinished(() => link.close());
      const sendAll = (count: number, tag = 'shop.x') =>
        Promise.all(range(count).map((n) => bus.sendAsync(tag, n)));
      return { ...member, connection, transport, link, sendAll };
    },
  };
  return member;
}

/** A real process of the durable name `billing`. */
export async function startWorker(server: Server, settings: object, handled: number[] = []) {
  const argument = JSON.stringify({ servers: server.address, ...settings });
  const child = fork(new URL('fixtures/worker.js', import.meta.url), [argument], {
    execArgv: [],
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const exit = once(child, 'exit');
  createInterface(child.stdout!).on('line', (line) => handled.push(Number(line)));
  await once(child, 'message');
  const warnings: unknown[] = [];
  child.on('message', (code) => warnings.push(code));
  return { child, exit, warnings };
}

/** What an operator can see and do. */
export async function operatorOf(server: Server) {
  const connection = await connectTo(server);
  const manager = await jetstreamManager(connection, { checkAPI: false, timeout: 2000 });
  const consumer = (name = 'billing') => manager.consumers.info('apollo_shop', name);
  return {
    connection,
    manager,
    consumer,
    addStream: (config: object = {}) =>
      manager.streams.add({ name: 'apollo_shop', subjects: ['apollo.shop.event.>'], ...config }),
    allAcknowledged: (name?: string, timeout?: number) =>
      eventually(async () => {
        expect(await consumer(name)).toMatchObject({ num_pending: 0, num_ack_pending: 0 });
      }, timeout),
  };
}

/** A server, its operator, and a durable sender that has no receiver. */
export async function setUpShop(settings?: Parameters<typeof startServer>[0]) {
  const { server } = await setUpServer(settings);
  const web = await service().join(server, { durable: 'web' });
  return { server, web, ...(await operatorOf(server)) };
}

/** Compares what was handled with the numbers below `count`, sent in order. */
export function tally(count: number, handled: number[]) {
  const firsts = [...new Set(handled)];
  return {
    lost: range(count).filter((n) => !firsts.includes(n)).length,
    repeated: handled.length - firsts.length,
    reordered: firsts.filter((n, at) => n < firsts[at - 1]!).length,
  };
}

export const PERFECT = { lost: 0, repeated: 0, reordered: 0 };

/** For when the passing of time is itself the input. */
export const sleep = (milliseconds: number) =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));
