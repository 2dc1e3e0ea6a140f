import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { node24Environment } from '../support/node24.js';
import { installFixture, type Project } from '../support/project.js';
import { startServer } from './server.js';

let project: Project;
let server: Awaited<ReturnType<typeof startServer>>;

beforeAll(async () => {
  // Generating needs no schema engine, but Prisma would download one unless it is given a file.
  const offline = { PRISMA_SCHEMA_ENGINE_BINARY: '/bin/false', CHECKPOINT_DISABLE: '1' };
  const env = { ...(await node24Environment()), ...offline };
  server = await startServer();
  project = await installFixture(join(import.meta.dirname, 'fixtures/orms'), env);
  await project.run('npx', '--no', '--', 'prisma', 'generate', '--schema', 'schema.prisma');
});
afterAll(() => Promise.all([project?.remove(), server?.stop()]));

const outcomeOf = async (script: string) =>
  JSON.parse(await project.run('node', script, server.address));

test('with each client, a handler runs after a commit and never after a rollback', async () => {
  const outcome = { rows: ['committed'], handled: ['committed'], errors: [] };
  const clients = ['pg', 'knex', 'kysely', 'drizzle', 'prisma', 'typeorm'];
  expect(await outcomeOf('explicit.js')).toEqual(
    Object.fromEntries(clients.map((name) => [name, outcome])),
  );
});

test('a send finds the ambient transaction of @nestjs-cls/transactional', async () => {
  const refusal = expect.stringContaining('is not open');
  expect(await outcomeOf('ambient.js')).toEqual({
    rows: ['committed'],
    handled: ['committed', 'outside, with no row'],
    errors: [expect.stringContaining('must be awaited')],
    refusals: [refusal, refusal],
  });
});

test('without pg-boss, the error says what to install', async () => {
  const folder = join(project.directory, 'node_modules/pg-boss');
  await rename(folder, `${folder}-away`);
  await expect(outcomeOf('ambient.js')).rejects.toThrow('npm install pg-boss');
});
