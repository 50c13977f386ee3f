import { execFileSync, spawnSync } from 'node:child_process';

const PROGRAM = 'build/bench/native';
// Without -fno-trapping-math, g++ vectorises no floor and no float comparison.
const FLAGS = ['-O3', '-march=native', '-fno-trapping-math', '-std=c++17'];

/** Compiles native.cpp, and returns what measures one of its rows in nanoseconds. That gives undefined where there is no g++. */
export function nativeTimer(): (row: string) => number | undefined {
  if (spawnSync('g++', ['--version']).error) {
    console.error('No g++ found: native code is left out.');
    return () => undefined;
  }
  execFileSync('g++', [...FLAGS, 'bench/native.cpp', '-o', PROGRAM], { stdio: 'inherit' });
  return (row) => Number.parseFloat(execFileSync(PROGRAM, [row], { encoding: 'utf8' }));
}
