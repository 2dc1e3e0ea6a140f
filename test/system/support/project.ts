import { cp, mkdtemp, readdir, realpath, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { REPOSITORY, run } from './run.js';

/** Puts the package, as it was last built, in a folder, and gives the tarball's path. */
export async function pack(destination: string) {
  const folder = process.env.PACKED_FOLDER ?? (await mkdtemp(join(destination, 'packed-')));
  if (!(await readdir(folder)).length) {
    const args = ['pack', '--silent', '--ignore-scripts', '--pack-destination', folder];
    await run('npm', args, { cwd: REPOSITORY });
  }
  const [name] = await readdir(folder);
  await cp(join(folder, name!), join(destination, name!));
  return join(destination, name!);
}

/**
 * Copies a fixture out of the checkout, and installs there its own dependencies (by its lock file,
 * if it has one) and the packed package. The caller calls `remove`.
 */
export async function installFixture(fixture: string, env = process.env) {
  const directory = await realpath(await mkdtemp(join(tmpdir(), 'apollo-rxbus-')));
  const project = {
    directory,
    run: (program: string, ...args: string[]) => run(program, args, { cwd: directory, env }),
    remove: () => rm(directory, { recursive: true, force: true }),
  };
  try {
    const filter = (path: string) => basename(path) !== 'node_modules';
    await cp(fixture, directory, { recursive: true, filter });
    const flags = ['--no-save', '--include=dev', '--prefer-offline', '--no-audit', '--no-fund'];
    await project.run('npm', 'install', ...flags, await pack(directory));
  } catch (error) {
    await project.remove();
    throw error;
  }
  return project;
}

export type Project = Awaited<ReturnType<typeof installFixture>>;
