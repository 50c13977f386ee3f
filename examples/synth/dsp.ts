'use flatarena';

const clamp = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);
export const lerp = (from: number, to: number, share: number): number => from + (to - from) * share;

/** Bends loud samples towards ±1, much as tanh does. */
export function softClip(sample: number): number {
  const x = clamp(sample, -3, 3);
  return (x * (27 + x * x)) / (27 + 9 * x * x);
}

/** A sawtooth, with its jump rounded off so that it does not alias. */
export class Oscillator {
  private phase = 0;
  private step = 0;

  /** `step` is in turns a sample. */
  start(step: number): void {
    this.phase = 0;
    this.step = step;
  }

  next(): number {
    this.phase += this.step;
    if (this.phase >= 1) this.phase -= 1;
    return 2 * this.phase - 1 - this.correction();
  }

  private correction(): number {
    const { phase, step } = this;
    if (phase < step) return -((1 - phase / step) ** 2);
    return phase > 1 - step ? (1 + (phase - 1) / step) ** 2 : 0;
  }
}

/** A resonant low-pass filter, of the state-variable kind. */
export class LowPass {
  private low = 0;
  private band = 0;

  constructor(private readonly damping: number) {}

  /** `cutoff` is in radians a sample, and below 1. */
  process(input: number, cutoff: number): number {
    this.low += cutoff * this.band;
    this.band += cutoff * (input - this.low - this.damping * this.band);
    return this.low;
  }
}
