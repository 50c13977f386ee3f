'use flatarena';

import { LowPass, lerp, Oscillator, softClip } from './dsp.js';
import { Envelope } from './envelope.js';
import { type Allocate, Reverb } from './reverb.js';

export const BLOCK = 128;
export const VOICES = 16;
const WET = 0.05;

class Voice {
  readonly envelope: Envelope;
  private readonly oscillator = new Oscillator();
  private readonly filter = new LowPass(0.7);
  private leftGain = 0;
  private rightGain = 0;

  constructor(private readonly sampleRate: number) {
    this.envelope = new Envelope(sampleRate);
  }

  /** `pan` runs from 0, left, to 1, right. */
  start(hertz: number, loudness: number, pan: number, seconds: number): void {
    this.oscillator.start(hertz / this.sampleRate);
    this.envelope.start(seconds * this.sampleRate);
    this.leftGain = loudness * Math.sqrt(1 - pan);
    this.rightGain = loudness * Math.sqrt(pan);
  }

  /** The louder the note is, the further its filter opens. */
  mixInto(left: Float32Array, right: Float32Array): void {
    for (let i = 0; i < BLOCK; i++) {
      const level = this.envelope.next();
      const sample = this.filter.process(this.oscillator.next(), lerp(0.04, 0.5, level)) * level;
      left[i] += sample * this.leftGain;
      right[i] += sample * this.rightGain;
    }
  }
}

class Channel {
  readonly samples: Float32Array;
  peak = 0;
  private readonly reverb: Reverb;

  constructor(allocate: Allocate, spread: number) {
    this.samples = allocate(BLOCK);
    this.reverb = new Reverb(allocate, spread);
  }

  finish(): void {
    const { samples } = this;
    this.peak = 0;
    for (let i = 0; i < BLOCK; i++) {
      const sample = softClip(samples[i] + this.reverb.process(samples[i] * WET));
      samples[i] = sample;
      this.peak = Math.max(this.peak, Math.abs(sample));
    }
  }
}

/** Sixteen voices, each with an envelope and a filter, into a reverb. */
export class Instrument {
  readonly left: Channel;
  readonly right: Channel;
  private readonly voices: readonly Voice[];

  constructor(allocate: Allocate, sampleRate: number) {
    this.left = new Channel(allocate, 0);
    this.right = new Channel(allocate, 23);
    this.voices = Array.from({ length: VOICES }, () => new Voice(sampleRate));
  }

  /** Returns false if every voice is busy. */
  play(hertz: number, loudness: number, pan: number, seconds: number): boolean {
    for (const voice of this.voices) {
      if (!voice.envelope.isOff) continue;
      voice.start(hertz, loudness, pan, seconds);
      return true;
    }
    return false;
  }

  /** Fills both channels' samples, and returns how many voices sounded. */
  render(): number {
    const { left, right } = this;
    let sounding = 0;
    left.samples.fill(0);
    right.samples.fill(0);
    for (const voice of this.voices) {
      if (voice.envelope.isOff) continue;
      voice.mixInto(left.samples, right.samples);
      sounding++;
    }
    left.finish();
    right.finish();
    return sounding;
  }
}
