// The example's instrument in AssemblyScript, as its users write: classes, with no bounds checks and all inlined.

const LENGTHS: StaticArray<i32> = [1116, 1277, 1422, 1557, 556, 341];
const RATE: f64 = 48000;

class Voice {
  stage: i32 = 0;
  level: f64 = 0;
  samplesLeft: f64 = 0;
  phase: f64 = 0;
  step: f64 = 0;
  low: f64 = 0;
  band: f64 = 0;
  leftGain: f64 = 0;
  rightGain: f64 = 0;

  mixInto(left: StaticArray<f32>, right: StaticArray<f32>): void {
    const step = this.step;
    let level = this.level;
    let phase = this.phase;
    let low = this.low;
    let band = this.band;
    for (let i = 0; i < 128; i++) {
      level = this.follow(level);
      phase += step;
      if (phase >= 1) phase -= 1;
      const near = phase < step ? 1 - phase / step : phase > 1 - step ? 1 + (phase - 1) / step : 0;
      const saw = 2 * phase - 1 + (phase < step ? near * near : -near * near);
      const cutoff = 0.04 + 0.46 * level;
      low += cutoff * band;
      band += cutoff * (saw - low - 0.7 * band);
      left[i] = f32(left[i] + low * level * this.leftGain);
      right[i] = f32(right[i] + low * level * this.rightGain);
    }
    this.level = level;
    this.phase = phase;
    this.low = low;
    this.band = band;
  }

  follow(level: f64): f64 {
    if (this.stage === 2) {
      if (--this.samplesLeft <= 0) this.stage = 3;
      return level + (0.6 - level) * (12 / RATE);
    }
    const next = this.stage === 1 ? level + 200 / RATE : this.stage === 3 ? level * (1 - 8 / RATE) : level;
    if (this.stage === 1 ? next >= 1 : next < 0.001) this.stage = this.stage === 1 ? 2 : 0;
    return next;
  }
}

class Delay {
  line: StaticArray<f32>;
  length: i32;
  index: i32 = 0;
  damped: f64 = 0;

  constructor(length: i32) {
    this.line = new StaticArray<f32>(length);
    this.length = length;
  }

  push(sample: f64): void {
    this.line[this.index] = f32(sample);
    if (++this.index === this.length) this.index = 0;
  }
}

const voices = new StaticArray<Voice>(16);
const delays = new StaticArray<Delay>(12);
const left = new StaticArray<f32>(128);
const right = new StaticArray<f32>(128);
const peaks = new StaticArray<f64>(12);

export function resetInstrument(): void {
  for (let at = 0; at < 16; at++) voices[at] = new Voice();
  for (let at = 0; at < 12; at++) delays[at] = new Delay(LENGTHS[at % 6] + (at < 6 ? 0 : 23));
}

export function play(hertz: f64, loudness: f64, pan: f64, seconds: f64): void {
  let at = 0;
  while (voices[at].stage !== 0) at++;
  const voice = voices[at];
  voice.stage = 1;
  voice.samplesLeft = seconds * RATE;
  voice.step = hertz / RATE;
  voice.leftGain = loudness * Math.sqrt(1 - pan);
  voice.rightGain = loudness * Math.sqrt(pan);
}

function finish(samples: StaticArray<f32>, first: i32): void {
  let peak: f64 = 0;
  for (let i = 0; i < 128; i++) {
    const dry: f64 = samples[i];
    let sum: f64 = 0;
    for (let at = first; at < first + 4; at++) {
      const comb = delays[at];
      const output: f64 = comb.line[comb.index];
      comb.damped = output + (comb.damped - output) * 0.2;
      comb.push(dry * 0.05 + 1e-18 + comb.damped * 0.84);
      sum += output;
    }
    for (let at = first + 4; at < first + 6; at++) {
      const allPass = delays[at];
      const delayed: f64 = allPass.line[allPass.index];
      allPass.push(sum + delayed * 0.5);
      sum = delayed - sum;
    }
    const x = Math.min(Math.max(dry + sum, -3), 3);
    const sample = (x * (27 + x * x)) / (27 + 9 * x * x);
    samples[i] = f32(sample);
    peak = Math.max(peak, Math.abs(sample));
  }
  peaks[first] = peak;
}

export function render(): void {
  left.fill(0);
  right.fill(0);
  for (let at = 0; at < 16; at++) if (voices[at].stage !== 0) voices[at].mixInto(left, right);
  finish(left, 0);
  finish(right, 6);
}

export function sampleAt(index: i32): f64 {
  return f64(left[index]) + 2 * f64(right[index]);
}
