import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import process from 'node:process';
import { setTimeout } from 'node:timers/promises';
import { freePorts } from '../nats/server.js';

function findPrograms() {
  // Debian keeps the server's programs off the PATH.
  const debian = '/usr/lib/postgresql';
  const versions = existsSync(debian) ? readdirSync(debian).sort((a, b) => b - a) : [];
  const folders = versions.map((version) => join(debian, version, 'bin'));
  const found = [...(process.env.PATH ?? '').split(delimiter), ...folders].find((folder) =>
    existsSync(join(folder, 'initdb')),
  );
  if (found) return found;
  throw new Error('initdb is not on PATH. Install it (on Debian: apt-get install postgresql).');
}

/** PostgreSQL does not run as root. */
function findUser() {
  if (process.getuid() !== 0) return {};
  const idOf = (flag) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  return { uid: idOf('-u'), gid: idOf('-g') };
}

function childrenOf(pid) {
  return readdirSync('/proc').filter((other) => {
    try {
      return readFileSync(`/proc/${other}/status`, 'utf8').includes(`\nPPid:\t${pid}\n`);
    } catch {
      return false;
    }
  });
}

/**
 * Starts a server on a free loopback port, with files of its own. The caller calls `stop`.
 * Without `fsync`, data outlasts a kill of the server, but not of the machine.
 */
export async function startServer({ fsync = false } = {}) {
  const [programs, user] = [findPrograms(), findUser()];
  const directory = mkdtempSync(join(tmpdir(), 'apollo-postgres-'));
  if (user.uid) chownSync(directory, user.uid, user.gid);
  const options = { ...user, cwd: directory, env: { LC_ALL: 'C' } };
  const flags = ['-D', directory, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-sync'];
  execFileSync(join(programs, 'initdb'), flags, options);
  const [port] = await freePorts(1);
  const settings = { port, listen_addresses: '127.0.0.1', unix_socket_directories: '', fsync };
  const args = Object.entries({ ...settings, max_connections: 400 }).map(
    ([name, value]) => `--${name}=${value}`,
  );
  let child;

  async function start(tries = 50) {
    child = spawn(join(programs, 'postgres'), ['-D', directory, ...args], options);
    let log = '';
    const isReady = await new Promise((resolve, reject) => {
      child.on('error', reject);
      child.on('close', () => resolve(false));
      child.stderr.on('data', (text) => {
        log = log.slice(-10_000) + text;
        if (log.includes('ready to accept connections')) resolve(true);
      });
    });
    if (isReady) return;
    // The backends of a server that was just killed may still hold its memory.
    if (!log.includes('still in use') || !tries) throw new Error(`postgres did not start:\n${log}`);
    await setTimeout(100);
    return start(tries - 1);
  }

  /** Each backend is a process of its own, which would outlive the server. */
  async function kill() {
    if (!child.kill('SIGSTOP')) return;
    for (const pid of childrenOf(child.pid)) process.kill(Number(pid), 'SIGKILL');
    child.kill('SIGKILL');
    await once(child, 'exit');
  }

  await start();
  return {
    address: `postgres://postgres@127.0.0.1:${port}/postgres`,
    kill,
    /** Starts it again on the same port, with the same files. */
    start: () => start(),
    async stop() {
      if (child.kill('SIGQUIT')) await once(child, 'exit');
      rmSync(directory, { recursive: true, force: true });
    },
  };
}
