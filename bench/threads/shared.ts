// What both sides of the thread benchmarks import.
'use flatarena';

import { type Arena, Columns, f64, struct } from 'flatarena';
import { compile } from 'flatarena/compile';
import { particleProgram } from '../suites/particle-program.js';
import { Particle } from '../suites/particles.js';

export const Sample = struct({ id: f64, time: f64, x: f64, y: f64 });

/** Where a worker leaves its results, in a Float64Array on shared memory. */
export const enum Result {
  Count = 0,
  Total = 1,
  Latencies = 2,
}

/** The words of a hand-written exchange between two threads, on cache lines of their own. */
export const enum Echo {
  Call = 0,
  Answer = 32,
  Words = 64,
}

export const LATENCY_SAMPLES = 50_000;

/** Milliseconds on a clock that all threads share. */
export const now = (): number => Number(process.hrtime.bigint()) / 1e6;

export function newResults(): Float64Array {
  return new Float64Array(new SharedArrayBuffer((Result.Latencies + LATENCY_SAMPLES) * 8));
}

export const jobs = (arena: Arena, args: Float64Array) => {
  const numbers = arena.view(f64);
  function orbit(p: number, index: number): void {
    let value = (index + 1) / 1e6;
    for (let step = 0; step < 200; step++) value = 3.7 * value * (1 - value);
    numbers.set(p, value);
  }
  return {
    orbit,
    /** The first of `args` is the offset of the numbers. */
    orbits: compile(arena, (first: number, count: number) => {
      for (let index = first; index < first + count; index++) orbit(numbers.at(args[0], index), index);
    }),
    nothing(): void {},
  };
};

/** The arena's root is the offset of the particles. */
export const particleJobs = (arena: Arena) => ({ step: particleProgram(Columns.attach(arena, Particle, arena.root)) });
