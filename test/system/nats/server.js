import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import process from 'node:process';

function findServer() {
  if (process.env.NATS_SERVER) return process.env.NATS_SERVER;
  // Debian puts it in /usr/sbin, which is not on every user's PATH.
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/usr/local/sbin'];
  const found = folders.map((folder) => join(folder, 'nats-server')).find(existsSync);
  if (found) return found;
  throw new Error(
    'nats-server is not on PATH. Install it (on Debian: apt-get install nats-server), ' +
      'or set NATS_SERVER to its path.',
  );
}

/** Starts a server on a free loopback port, with files of its own. The caller calls `stop`. */
export async function startServer({ jetStream = true, config = '' } = {}) {
  const program = findServer();
  const directory = mkdtempSync(join(tmpdir(), 'apollo-nats-'));
  const [configFile, store] = [join(directory, 'nats.conf'), join(directory, 'store')];
  writeFileSync(configFile, config);
  let child;
  let port = '-1';

  async function start() {
    const storage = jetStream ? ['-js', '-sd', store] : [];
    child = spawn(program, ['-c', configFile, '-a', '127.0.0.1', '-p', port, ...storage]);
    let log = '';
    await new Promise((resolve, reject) => {
      child.on('error', reject);
      child.on('exit', () => reject(new Error(`nats-server did not start:\n${log}`)));
      child.stderr.on('data', (text) => (log += text).includes('Server is ready') && resolve(log));
    });
    port = /client connections on 127\.0\.0\.1:(\d+)/.exec(log)[1];
  }

  async function kill() {
    if (child.kill('SIGKILL')) await once(child, 'exit');
  }

  await start();
  return {
    address: `127.0.0.1:${port}`,
    kill,
    /** Starts it again on the same port, with the same files unless they were wiped. */
    start,
    wipe: () => rmSync(store, { recursive: true }),
    async stop() {
      await kill();
      rmSync(directory, { recursive: true, force: true });
    },
  };
}

/** Servers that connect to each other must know their ports beforehand. */
export async function freePorts(count) {
  const listeners = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(listeners.map((listener) => once(listener, 'listening')));
  const ports = listeners.map((listener) => listener.address().port);
  await Promise.all(listeners.map((listener) => once(listener.close(), 'close')));
  return ports;
}

/** Starts three servers as one cluster, named `s0` to `s2`. The caller stops each. */
export async function startCluster() {
  const ports = await freePorts(3);
  const routes = ports.map((port) => `"nats://127.0.0.1:${port}"`).join();
  const configOf = (port, at) =>
    `server_name: s${at}\ncluster { name: test, listen: "127.0.0.1:${port}", routes: [${routes}] }`;
  const servers = [];
  for (const [at, port] of ports.entries()) {
    servers.push(await startServer({ config: configOf(port, at) }));
  }
  return servers;
}
