// Compiles the AssemblyScript kernels and embeds them in a module, so that the package needs no side file.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const ASC = createRequire(import.meta.url).resolve('assemblyscript/bin/asc.js');
const FLAGS = '-O3 --noAssert --runtime stub --enable simd --importMemory --noExportMemory'.split(' ');
const OUTPUT = 'dist/kernels.wasm';

mkdirSync('dist', { recursive: true });
execFileSync(process.execPath, [ASC, 'src/kernels/assembly/index.ts', '-o', OUTPUT, ...FLAGS], { stdio: 'inherit' });
const binary = readFileSync(OUTPUT);

// This also clears away the output of source files that no longer exist.
rmSync('dist', { recursive: true });
writeFileSync(
  'src/kernels/wasm-binary.ts',
  `// Written by scripts/build-kernels.ts.\nexport const BINARY: string = '${binary.toString('base64')}';\n`,
);
