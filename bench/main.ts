// npm run bench [-- ROWS]: the published tables, or the rows whose suite and name match a regular expression.
import { fileURLToPath } from 'node:url';
import type { Result } from './measure.js';
import { nativeTimer } from './native.js';
import { NODE_TABLES, type Table } from './published.js';
import { measureEach, namesMatching, PROCESSES, quantile, repeated, resultOfProcess, speedUp } from './results.js';
import type { Backend } from './row.js';
import { SUITES } from './suites/index.js';
import { figure, machine, markdownTable } from './table.js';

const [filter] = process.argv.slice(2);
const tables: readonly Table[] = filter ? [{ rows: namesMatching(SUITES, filter), withJsTime: true }] : NODE_TABLES;
const script = fileURLToPath(new URL('run-row.js', import.meta.url));
const measureNative = nativeTimer();

const measureOnce = (name: string, backend: Backend): Result =>
  resultOfProcess(process.execPath, ['--import', 'flatarena/register', script, name, backend]);
const timeOf = ({ timings }: Result): number => quantile(timings[0].times, 0.5);

function speedUpsOf(result: Result): string {
  const [own, ...peers] = result.timings;
  const speedUps = peers.map(({ name, times }) => `${speedUp(own.times, times, Boolean(filter))} ${name}`);
  const nativeTime = result.native && measureNative(result.native);
  if (nativeTime) speedUps.push(`${figure(nativeTime / timeOf(result))}× C++`);
  return speedUps.join('; ');
}

console.log(`${machine()} Processes for each row: ${PROCESSES}.`);
for (const { rows, withJsTime } of tables) {
  const notes: string[] = [];
  const lines = await measureEach(rows, async (name) => {
    const result = await repeated(() => measureOnce(name, 'wasm'));
    const speedUps = speedUpsOf(result);
    const jsTime = withJsTime ? [figure(timeOf(measureOnce(name, 'js')))] : [];
    if (result.note !== undefined) notes.push(result.note);
    return [name, figure(timeOf(result)), ...jsTime, speedUps];
  });
  const head = ['work', 'ns', ...(withJsTime ? ['ns without WebAssembly'] : []), 'speed-up'];
  console.log(`\n${[markdownTable(head, lines), ...notes].join('\n\n')}`);
}
