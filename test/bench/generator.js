import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import console from 'node:console';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { createInterface } from 'node:readline';
import { fileURLToPath, URL } from 'node:url';
import { EDITS } from './generator/edits.js';
import { PACKAGE, writeProject } from './generator/write-project.js';
import { medianOf } from './averages.js';

const CLI = path.join(PACKAGE, 'dist/codegen/entries/cli/main.js');
const TSC = path.join(PACKAGE, 'node_modules/typescript/bin/tsc');
const REPORT_MEMORY = new URL('generator/report-memory.js', import.meta.url).href;
const OUTPUT = 'src/apollo.generated.ts';

/**
 * Every sample, in milliseconds and bytes. `tsc`, `generate` and `generateLarge` are whole cold
 * processes. `edits` run from saving a file to `generate --watch` saying that it has written;
 * `sharedType` changes a payload of all 500 subscribers, and `sharedConstant` a tag of 300.
 */
export async function measureGenerator({ rounds = 5, files = 2000, largeFiles = 20_000 } = {}) {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), 'apollo-rxbus-bench-'));
  try {
    const [small, large] = [files, largeFiles].map((size, at) => {
      writeProject(path.join(root, String(at)), size);
      return path.join(root, String(at));
    });
    const samples = { tsc: [], generate: [], generateLarge: [] };
    for (let round = 0; round < rounds; round++) {
      // tsc goes without the generated file, which would only add to its time.
      samples.tsc.push(runCold(small, [TSC, '--noEmit'], /^$/));
      samples.generate.push(runCold(small, [CLI, 'generate'], wrote(files)));
      samples.generateLarge.push(runCold(large, [CLI, 'generate'], wrote(largeFiles)));
    }
    const edits = await measureEdits(small, rounds);
    return { files, handlers: files / 2, largeFiles, ...samples, edits };
  } finally {
    fs.rmSync(root, { recursive: true });
  }
}

function wrote(files) {
  return new RegExp(`^Wrote .*: ${files / 2} handlers`);
}

function runCold(cwd, args, expected) {
  fs.rmSync(path.join(cwd, OUTPUT), { force: true });
  const start = performance.now();
  const { status, stdout, output } = spawnSync(
    process.execPath,
    ['--import', REPORT_MEMORY, ...args],
    {
      cwd,
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'inherit', 'pipe'],
    },
  );
  const ms = performance.now() - start;
  assert.match(stdout, expected);
  assert.equal(status, 0);
  return { ms, bytes: Number(output[3]) };
}

async function measureEdits(cwd, rounds) {
  fs.rmSync(path.join(cwd, OUTPUT));
  const watcher = spawn(process.execPath, [CLI, 'generate', '--watch'], {
    cwd,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(watcher, 'exit');
  const lines = createInterface(watcher.stdout)[Symbol.asyncIterator]();
  const written = async () => {
    let line;
    do line = (await lines.next()).value;
    while (/^Watching|up to date/.test(line));
    assert.match(line, /^Wrote/);
  };
  try {
    await written();
    const samples = Object.fromEntries(Object.keys(EDITS).map((name) => [name, []]));
    for (let round = 0; round < rounds; round++) {
      for (const [name, edit] of Object.entries(EDITS)) {
        const [relative, change] = edit(round + 2);
        const file = path.join(cwd, 'src', relative);
        const text = change(fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '');
        const start = performance.now();
        fs.writeFileSync(file, text);
        await written();
        samples[name].push({ ms: performance.now() - start });
      }
    }
    return samples;
  } finally {
    watcher.kill();
    await exited;
  }
}

function print({ files, largeFiles, tsc, generate, generateLarge, edits }) {
  const row = (samples, base, target) => ({
    ms: Math.round(medianOf(samples, 'ms')),
    ...(samples[0].bytes && { MB: Math.round(medianOf(samples, 'bytes') / 1e6) }),
    ...(base && {
      ratio: Number((medianOf(samples, 'ms') / medianOf(base, 'ms')).toFixed(3)),
      target,
    }),
  });
  console.table({
    [`tsc --noEmit, ${files} files`]: row(tsc),
    [`generate, ${files} files`]: row(generate, tsc, 0.4),
    [`generate, ${largeFiles} files`]: row(generateLarge, generate, 12),
    ...Object.fromEntries(
      Object.entries(edits).map(([name, samples]) => [
        `edit: ${name}`,
        row(samples, generate, 0.15),
      ]),
    ),
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  print(await measureGenerator({ rounds: Number(process.argv[2] ?? 5) }));
}
