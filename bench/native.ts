import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Nanoseconds an operation for each row of native.cpp. Empty where there is no g++. */
export function measureNative(): Record<string, number> {
  if (spawnSync('g++', ['--version']).error) {
    console.error('No g++ found: the native column stays empty.');
    return {};
  }
  const folder = mkdtempSync(join(tmpdir(), 'flatarena-'));
  try {
    const program = join(folder, 'native');

    execFileSync('g++', ['-O3', '-march=native', '-std=c++17', 'bench/native.cpp', '-o', program], {
      stdio: 'inherit',
    });
    const lines = execFileSync(program, { encoding: 'utf8' }).trim().split('\n');
    return Object.fromEntries(lines.map((line) => line.split('\t')).map(([name, time]) => [name, Number(time)]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
