'use flatarena';
import { Level, Wave } from './kinds.ts';
// biome-ignore lint/suspicious/noImportCycles: the cycle is what is tested
import { shape } from './shapes.ts';

/** Types take up lines, which a compiler drops. */
interface Source {
  next(): number;
}

export class Voice implements Source {
  #phase = 0;
  private readonly wave: Wave;

  constructor(
    private readonly step: number,
    isSine: boolean,
  ) {
    this.wave = isSine ? Wave.Sine : Wave.Ramp;
  }

  next(): number {
    this.#phase += this.step;
    return shape(this.wave, this.#phase) * Level.Half;
  }
}

export function scaler(factor: number): (value: number) => number {
  return (value) => value * factor;
}

export function refused(): number {
  return Math.random(); // refusal
}

export function stackAt(depth: number): string {
  const error = new Error(`at depth ${depth}`); // stack
  return error.stack ?? error.message; // breakpoint
}
