import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives the run a folder, in which the first test that packs leaves the tarball for the others. */
export default async function setUp() {
  const folder = await mkdtemp(join(tmpdir(), 'apollo-rxbus-packed-'));
  process.env.PACKED_FOLDER = folder;
  return () => rm(folder, { recursive: true, force: true });
}
