// Compiles the AssemblyScript kernels and embeds them in a module, so that the package needs no side file.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const ASC = createRequire(import.meta.url).resolve('assemblyscript/bin/asc.js');
const FLAGS = '-O3 --noAssert --runtime stub --enable simd --importMemory --noExportMemory'.split(' ');
const OUTPUT = 'build/kernels.wasm';

mkdirSync('build', { recursive: true });
// Without the first flag, the compiler starts a second process that has it.
execFileSync(process.execPath, ['--enable-source-maps', ASC, 'src/kernels/assembly/index.ts', '-o', OUTPUT, ...FLAGS], {
  stdio: 'inherit',
});
const binary = readFileSync(OUTPUT);

/** The section that imports env.memory, with the given limits. */
function importSection(limits: readonly number[]): Buffer {
  const body = [1, 3, ...Buffer.from('env'), 6, ...Buffer.from('memory'), 2, ...limits];
  return Buffer.from([2, body.length, ...body]);
}

// The module for shared memory differs in that section alone: it is flagged as shared, with a maximum of 65,536 pages.
const plainImport = importSection([0, 0]);
const sharedImport = importSection([3, 0, 0x80, 0x80, 4]);
const at = binary.indexOf(plainImport);
if (at < 0) throw new Error('The kernels do not import their memory as expected');
const parts = {
  HEAD: binary.subarray(0, at),
  PLAIN_IMPORT: plainImport,
  SHARED_IMPORT: sharedImport,
  TAIL: binary.subarray(at + plainImport.length),
};

/** The reverse of `decodeBytes` in src/kernels/wasm.ts. */
function encodeBytes(bytes: Buffer): string {
  const shifted = Array.from(bytes, (byte) => (byte + 3) & 0xff);
  return shifted
    .map((value) => ['', '!', '#'][Math.floor(value / 88)] + String.fromCharCode(38 + (value % 88)))
    .join('');
}

const lines = Object.entries(parts).map(
  ([name, bytes]) => `export const ${name}: string = ${JSON.stringify(encodeBytes(bytes))};\n`,
);
writeFileSync('src/kernels/wasm-binary.ts', `// Written by scripts/build-kernels.ts.\n${lines.join('')}`);
