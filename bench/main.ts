// npm run bench [-- filter]: the filter is a regular expression over suite and row names.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Result } from './measure.js';
import { measureNative } from './native.js';
import type { Backend } from './row.js';
import { figure, machine, markdownTable } from './table.js';

const filter = process.argv[2] ?? '';

function runBackend(backend: Backend): Result[] {
  const script = fileURLToPath(new URL('run-backend.js', import.meta.url));
  const output = execFileSync(process.execPath, [script, backend, filter], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return output
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

const results = runBackend('wasm');
if (results.length === 0) throw new Error(`No row matches ${filter}`);
const jsResults = runBackend('js');
const native = results.some((result) => result.native) ? measureNative() : {};

const rows = results.flatMap((result, index) => {
  const nativeTime = native[result.native ?? ''];
  const own = [result.name, figure(result.flatarena), figure(jsResults[index].flatarena), figure(nativeTime)];
  const glibc =
    result.nativeTarget && nativeTime ? [{ name: 'glibc', time: nativeTime, target: result.nativeTarget }] : [];
  return [...result.peers, ...glibc].map((peer, peerIndex) => {
    const speedUp = peer.time / result.flatarena;
    const verdict =
      peer.target === undefined ? '' : `${figure(peer.target)}× ${speedUp >= peer.target ? 'met' : 'MISSED'}`;
    return [
      ...own.map((cell) => (peerIndex === 0 ? cell : '')),
      peer.name,
      figure(peer.time),
      `${figure(speedUp)}×`,
      verdict,
    ];
  });
});

console.log(`\n${machine()} Nanoseconds an operation.\n`);
console.log(markdownTable(['work', 'wasm', 'js', 'g++', 'peer', 'its time', 'speed-up', 'target'], rows));
for (const { name, note } of results) if (note !== undefined) console.log(`\n${name}: ${note}`);
