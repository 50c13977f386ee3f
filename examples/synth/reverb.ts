'use flatarena';

import { lerp } from './dsp.js';

/** Makes a zeroed buffer of so many samples. */
export type Allocate = (length: number) => Float32Array;

/** The lengths of the delays in Jezar's Freeverb, in samples. */
const COMBS = [1116, 1277, 1422, 1557];
const ALL_PASSES = [556, 341];
/** Keeps a tail that dies away from ending in subnormal numbers, which are slow. */
const HISS = 1e-18;

class Delay {
  private index = 0;

  constructor(private readonly line: Float32Array) {}

  protected get oldest(): number {
    return this.line[this.index];
  }

  protected push(sample: number): void {
    this.line[this.index] = sample;
    if (++this.index === this.line.length) this.index = 0;
  }
}

class Comb extends Delay {
  private damped = 0;

  process(input: number): number {
    const output = this.oldest;
    this.damped = lerp(output, this.damped, 0.2);
    this.push(input + this.damped * 0.84);
    return output;
  }
}

class AllPass extends Delay {
  process(input: number): number {
    const delayed = this.oldest;
    this.push(input + delayed * 0.5);
    return delayed - input;
  }
}

/** One channel of a room: echoes side by side, which are then smeared. */
export class Reverb {
  private readonly combs: readonly Comb[];
  private readonly allPasses: readonly AllPass[];

  /** `spread` makes each delay longer, so that two channels differ. */
  constructor(allocate: Allocate, spread: number) {
    this.combs = COMBS.map((length) => new Comb(allocate(length + spread)));
    this.allPasses = ALL_PASSES.map((length) => new AllPass(allocate(length + spread)));
  }

  process(input: number): number {
    let sum = 0;
    for (const comb of this.combs) sum += comb.process(input + HISS);
    for (const allPass of this.allPasses) sum = allPass.process(sum);
    return sum;
  }
}
