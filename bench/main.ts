// npm run bench [-- filter]: the filter is a regular expression over suite and row names.
import { fileURLToPath } from 'node:url';
import type { Result } from './measure.js';
import { nativeTimer } from './native.js';
import { measureEach, namesMatching, quantile, repeated, resultOfProcess, speedUp } from './results.js';
import type { Backend } from './row.js';
import { SUITES } from './suites/index.js';
import { figure, machine, markdownTable } from './table.js';

const script = fileURLToPath(new URL('run-row.js', import.meta.url));
const measureOnce = (name: string, backend: Backend): Result =>
  resultOfProcess(process.execPath, ['--import', 'flatarena/register', script, name, backend]);

const measureNative = nativeTimer();
const results = await measureEach(namesMatching(SUITES, process.argv[2] ?? ''), async (name) => {
  const result = await repeated(() => measureOnce(name, 'wasm'));
  const nativeTime = result.native === undefined ? undefined : measureNative(result.native);
  return { name, ...result, nativeTime, js: measureOnce(name, 'js').timings[0] };
});

const rows = results.flatMap(({ name, js, nativeTime, timings: [own, ...peers] }) => {
  const cells = [name, figure(quantile(own.times, 0.5)), figure(quantile(js.times, 0.5)), figure(nativeTime)];
  return peers.map(({ name, times }, index) => {
    const { text } = speedUp(own.times, times);
    return [...cells.map((cell) => (index === 0 ? cell : '')), name, figure(quantile(times, 0.5)), text];
  });
});

console.log(`\n${machine()} Nanoseconds an operation.\n`);
console.log(markdownTable(['work', 'wasm', 'js', 'g++', 'peer', 'its time', 'speed-up'], rows));
for (const { name, note } of results) if (note !== undefined) console.log(`\n${name}: ${note}`);
