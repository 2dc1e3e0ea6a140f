import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import console from 'node:console';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { fileURLToPath, URL } from 'node:url';
import { medianOf } from './averages.js';
import { PACKAGE } from './generator/write-project.js';
import { writeServer } from './lint/write-server.js';

const CLI = path.join(PACKAGE, 'dist/codegen/entries/cli/main.js');
const TSC = path.join(PACKAGE, 'node_modules/typescript/bin/tsc');
const REPORT_USAGE = new URL('lint/report-usage.js', import.meta.url).href;

/** The server has two planted mistakes, so a run that skipped its checks would not pass. */
const WARNINGS = /never-bound[^]*rejected-payload[^]*Found 2 warnings/;

/**
 * Every sample of `tsc --noEmit` and `lint` as whole cold processes: `ms` by the clock, `cpuMs` on
 * all threads, and peak `bytes`.
 */
export function measureLint({ rounds = 5, files = 2000 } = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'apollo-rxbus-bench-'));
  try {
    writeServer(folder, files);
    const samples = { tsc: [], lint: [] };
    for (let round = 0; round < rounds; round++) {
      // tsc goes without the generated file, which would only add to its time.
      samples.tsc.push(runCold(folder, [TSC, '--noEmit'], /^$/));
      samples.lint.push(runCold(folder, [CLI, 'lint'], WARNINGS));
    }
    return { files, handlers: files / 5, ...samples };
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

function runCold(cwd, args, expected) {
  const start = performance.now();
  const { status, stdout, stderr, output } = spawnSync(
    process.execPath,
    ['--import', REPORT_USAGE, ...args],
    { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe', 'pipe'] },
  );
  const ms = performance.now() - start;
  assert.match(stdout + stderr, expected);
  assert.equal(status, 0);
  return { ms, ...JSON.parse(output[3]) };
}

function print({ files, handlers, tsc, lint }) {
  const ratio = (key) => Number((medianOf(lint, key) / medianOf(tsc, key)).toFixed(3));
  const row = (samples) => ({
    ms: Math.round(medianOf(samples, 'ms')),
    'CPU ms': Math.round(medianOf(samples, 'cpuMs')),
    MB: Math.round(medianOf(samples, 'bytes') / 1e6),
  });
  console.table({
    [`tsc --noEmit, ${files} files`]: row(tsc),
    [`lint, ${handlers} handlers`]: {
      ...row(lint),
      ratio: ratio('ms'),
      'CPU ratio': ratio('cpuMs'),
      target: 0.5,
    },
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  print(measureLint({ rounds: Number(process.argv[2] ?? 5) }));
}
