import pg from 'pg';
import { afterAll, beforeAll } from 'vitest';
import { startServer } from './server.js';

/** One server for a file of tests. Each test takes a schema of its own. */
export function useServer() {
  let server: Awaited<ReturnType<typeof startServer>>;
  let count = 0;
  beforeAll(async () => void (server = await startServer()));
  afterAll(() => server?.stop());
  return {
    newOptions: () => ({ connectionString: server.address, schema: `test_${++count}` }),
    async connect(onFinished: (cleanUp: () => Promise<void>) => void) {
      const client = new pg.Client(server.address);
      await client.connect();
      onFinished(() => client.end());
      return client;
    },
  };
}
