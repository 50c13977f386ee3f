// The example's instrument as an expert would write it without a library: flat typed arrays, and each loop's state in locals.

/** A voice's numbers. */
const [STAGE, LEVEL, LEFT, PHASE, STEP, LOW, BAND, LEFT_GAIN, RIGHT_GAIN, SIZE] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];
const LENGTHS = [1116, 1277, 1422, 1557, 556, 341];

export function expertInstrument(sampleRate: number) {
  const voices = new Float64Array(16 * SIZE);
  const [left, right] = [new Float32Array(128), new Float32Array(128)];
  const lengths = [0, 23].flatMap((spread) => LENGTHS.map((length) => length + spread));
  const starts = Int32Array.from({ length: 13 }, (_, line) =>
    lengths.slice(0, line).reduce((sum, each) => sum + each, 0),
  );
  const lines = new Float32Array(starts[12]);
  const indexes = starts.slice(0, 12);
  /** For each channel, the four combs' filters and the peak. */
  const filters = new Float64Array(12);
  const [rise, decay, release] = [200 / sampleRate, 12 / sampleRate, 1 - 8 / sampleRate];

  function play(hertz: number, loudness: number, pan: number, seconds: number): boolean {
    for (let at = 0; at < 16 * SIZE; at += SIZE) {
      if (voices[at + STAGE] !== 0) continue;
      voices[at + STAGE] = 1;
      voices[at + LEFT] = seconds * sampleRate;
      voices[at + PHASE] = 0;
      voices[at + STEP] = hertz / sampleRate;
      voices[at + LEFT_GAIN] = loudness * Math.sqrt(1 - pan);
      voices[at + RIGHT_GAIN] = loudness * Math.sqrt(pan);
      return true;
    }
    return false;
  }

  function mix(at: number): void {
    let stage = voices[at + STAGE] | 0;
    let level = voices[at + LEVEL];
    let samplesLeft = voices[at + LEFT];
    let phase = voices[at + PHASE];
    let low = voices[at + LOW];
    let band = voices[at + BAND];
    const step = voices[at + STEP];
    const leftGain = voices[at + LEFT_GAIN];
    const rightGain = voices[at + RIGHT_GAIN];
    for (let i = 0; i < 128; i++) {
      if (stage === 2) {
        level += (0.6 - level) * decay;
        if (--samplesLeft <= 0) stage = 3;
      } else if (stage === 1) {
        level += rise;
        if (level >= 1) stage = 2;
      } else if (stage === 3) {
        level *= release;
        if (level < 0.001) stage = 0;
      }
      phase += step;
      if (phase >= 1) phase -= 1;
      let saw = 2 * phase - 1;
      if (phase < step) {
        const near = 1 - phase / step;
        saw += near * near;
      } else if (phase > 1 - step) {
        const near = 1 + (phase - 1) / step;
        saw -= near * near;
      }
      const cutoff = 0.04 + 0.46 * level;
      low += cutoff * band;
      band += cutoff * (saw - low - 0.7 * band);
      const sample = low * level;
      left[i] += sample * leftGain;
      right[i] += sample * rightGain;
    }
    voices[at + STAGE] = stage;
    voices[at + LEVEL] = level;
    voices[at + LEFT] = samplesLeft;
    voices[at + PHASE] = phase;
    voices[at + LOW] = low;
    voices[at + BAND] = band;
  }

  function finish(samples: Float32Array, at: number): void {
    let i0 = indexes[at];
    let i1 = indexes[at + 1];
    let i2 = indexes[at + 2];
    let i3 = indexes[at + 3];
    let i4 = indexes[at + 4];
    let i5 = indexes[at + 5];
    let d0 = filters[at];
    let d1 = filters[at + 1];
    let d2 = filters[at + 2];
    let d3 = filters[at + 3];
    let peak = 0;
    const s0 = starts[at];
    const s1 = starts[at + 1];
    const s2 = starts[at + 2];
    const s3 = starts[at + 3];
    const s4 = starts[at + 4];
    const s5 = starts[at + 5];
    const s6 = starts[at + 6];
    for (let i = 0; i < 128; i++) {
      const dry = samples[i];
      const input = dry * 0.05 + 1e-18;
      const c0 = lines[i0];
      const c1 = lines[i1];
      const c2 = lines[i2];
      const c3 = lines[i3];
      const a4 = lines[i4];
      const a5 = lines[i5];
      lines[i0] = input + (d0 = c0 + (d0 - c0) * 0.2) * 0.84;
      lines[i1] = input + (d1 = c1 + (d1 - c1) * 0.2) * 0.84;
      lines[i2] = input + (d2 = c2 + (d2 - c2) * 0.2) * 0.84;
      lines[i3] = input + (d3 = c3 + (d3 - c3) * 0.2) * 0.84;
      const sum = c0 + c1 + c2 + c3;
      lines[i4] = sum + a4 * 0.5;
      lines[i5] = a4 - sum + a5 * 0.5;
      if (++i0 === s1) i0 = s0;
      if (++i1 === s2) i1 = s1;
      if (++i2 === s3) i2 = s2;
      if (++i3 === s4) i3 = s3;
      if (++i4 === s5) i4 = s4;
      if (++i5 === s6) i5 = s5;
      const wet = dry + (a5 - (a4 - sum));
      // biome-ignore lint/complexity/useMathMinMax: these tests are faster
      const x = wet < -3 ? -3 : wet > 3 ? 3 : wet;
      const sample = (x * (27 + x * x)) / (27 + 9 * x * x);
      samples[i] = sample;
      if (Math.abs(sample) > peak) peak = Math.abs(sample);
    }
    indexes[at] = i0;
    indexes[at + 1] = i1;
    indexes[at + 2] = i2;
    indexes[at + 3] = i3;
    indexes[at + 4] = i4;
    indexes[at + 5] = i5;
    filters[at] = d0;
    filters[at + 1] = d1;
    filters[at + 2] = d2;
    filters[at + 3] = d3;
    filters[at + 4] = peak;
  }

  function render(): number {
    let sounding = 0;
    left.fill(0);
    right.fill(0);
    for (let at = 0; at < 16 * SIZE; at += SIZE) {
      if (voices[at + STAGE] === 0) continue;
      mix(at);
      sounding++;
    }
    finish(left, 0);
    finish(right, 6);
    return sounding;
  }

  function reset(): void {
    for (const array of [voices, lines, filters]) array.fill(0);
    indexes.set(starts.subarray(0, 12));
  }

  return { left, right, play, render, reset };
}
