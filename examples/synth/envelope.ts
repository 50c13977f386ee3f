'use flatarena';

import { lerp } from './dsp.js';

enum Stage {
  Off,
  Attack,
  Hold,
  Release,
}

const SUSTAIN = 0.6;
const SILENCE = 0.001;

/** Rises, sinks towards a level for as long as the note is held, and then dies away. */
export class Envelope {
  private stage = Stage.Off;
  private level = 0;
  private samplesLeft = 0;
  private readonly rise: number;
  private readonly decay: number;
  private readonly release: number;

  constructor(sampleRate: number) {
    this.rise = 200 / sampleRate;
    this.decay = 12 / sampleRate;
    this.release = 1 - 8 / sampleRate;
  }

  get isOff(): boolean {
    return this.stage === Stage.Off;
  }

  start(samples: number): void {
    this.stage = Stage.Attack;
    this.samplesLeft = samples;
  }

  next(): number {
    switch (this.stage) {
      case Stage.Attack:
        this.level += this.rise;
        if (this.level >= 1) this.stage = Stage.Hold;
        break;
      case Stage.Hold:
        this.level = lerp(this.level, SUSTAIN, this.decay);
        if (--this.samplesLeft <= 0) this.stage = Stage.Release;
        break;
      case Stage.Release:
        this.level *= this.release;
        if (this.level < SILENCE) this.stage = Stage.Off;
    }
    return this.level;
  }
}
