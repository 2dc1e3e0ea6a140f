import { postgresStore } from 'apollo-rxbus/postgres';
import { afterEach, expect, test, vi } from 'vitest';

// What needs a server is in test/system/postgres.

afterEach(() => void vi.restoreAllMocks());

function onNode(node: string) {
  vi.spyOn(process, 'versions', 'get').mockReturnValue({ ...process.versions, node });
  return () => postgresStore('postgres://127.0.0.1/shop');
}

test.each(['20.19.0', '22.11.0'])('says that Node %s is too old', (version) => {
  expect(onNode(version)).toThrow(`needs Node 22.12 or later, as pg-boss does. This is ${version}`);
});

test.each(['22.12.0', '24.0.0'])('takes Node %s', (version) => {
  expect(onNode(version)().name).toBe('postgres');
});

test.each([undefined, '', 5])('refuses %j, rather than connect to a default', (options: any) => {
  expect(() => postgresStore(options)).toThrow('must be a connection string');
});
