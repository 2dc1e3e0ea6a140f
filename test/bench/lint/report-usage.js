// Loaded into a measured process, to pass its CPU time and peak memory back on descriptor 3.
import fs from 'node:fs';
import process from 'node:process';

process.on('exit', () => {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const cpuMs = (userCPUTime + systemCPUTime) / 1000;
  fs.writeSync(3, JSON.stringify({ cpuMs, bytes: maxRSS * 1024 }));
});
