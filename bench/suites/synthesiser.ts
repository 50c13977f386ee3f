// Sixteen voices, each with an oscillator, an envelope and a biquad filter, written with helpers on nested records.
// The two contenders have the same text, but for how they reach a voice: an engine must not share code between them.
import { Arena, type Cursor, f64, i32, struct, Vector } from 'flatarena';
import { type Backend, type Row, sum } from '../row.js';

const VOICES = 16;
const BLOCK = 128;
const [ATTACK, DECAY] = [0, 1];

const Oscillator = struct({ phase: f64, step: f64 });
const Envelope = struct({ stage: i32, level: f64, attack: f64, decay: f64 });
const Biquad = struct({ b0: f64, b1: f64, b2: f64, a1: f64, a2: f64, z1: f64, z2: f64 });
const Voice = struct({ oscillator: Oscillator, envelope: Envelope, filter: Biquad, gain: f64 });

class PlainOscillator {
  phase = 0.5;
  step = 0.5;
}

class PlainEnvelope {
  stage = ATTACK;
  level = 0.5;
  attack = 0.5;
  decay = 0.5;
}

class PlainBiquad {
  b0 = 0.5;
  b1 = 0.5;
  b2 = 0.5;
  a1 = 0.5;
  a2 = 0.5;
  z1 = 0.5;
  z2 = 0.5;
}

class PlainVoice {
  readonly oscillator = new PlainOscillator();
  readonly envelope = new PlainEnvelope();
  readonly filter = new PlainBiquad();
  gain = 0.5;
}

/** A note with a low-pass filter at four times its pitch. */
function tune(voice: PlainVoice, index: number): void {
  const step = (110 * 2 ** (index / 12)) / 48_000;
  const angle = 8 * Math.PI * step;
  const alpha = Math.sin(angle) / 2;
  const b0 = (1 - Math.cos(angle)) / 2 / (1 + alpha);
  const [a1, a2] = [(-2 * Math.cos(angle)) / (1 + alpha), (1 - alpha) / (1 + alpha)];
  Object.assign(voice.oscillator, { step, phase: 0.25 });
  Object.assign(voice.envelope, { level: 0.25, stage: ATTACK, attack: 0.01 / (index + 1), decay: 0.9995 });
  Object.assign(voice.filter, { z1: 0.125, z2: 0.125, b0, b1: 2 * b0, b2: b0, a1, a2 });
  voice.gain = 1 / VOICES;
}

export function cursorSynthesiser(backend: Backend) {
  const voices = new Vector(new Arena(1 << 16, { backend }).view(Voice), VOICES);
  const voice = voices.view.cursor();
  const output = new Float32Array(BLOCK);
  voices.extend(VOICES);

  function saw(oscillator: Cursor<typeof Oscillator>): number {
    oscillator.phase += oscillator.step;
    if (oscillator.phase >= 1) oscillator.phase -= 1;
    return 2 * oscillator.phase - 1;
  }

  function follow(envelope: Cursor<typeof Envelope>): number {
    if (envelope.stage === ATTACK) {
      envelope.level += envelope.attack;
      if (envelope.level >= 1) envelope.stage = DECAY;
    } else {
      envelope.level *= envelope.decay;
      if (envelope.level < 0.01) envelope.stage = ATTACK;
    }
    return envelope.level;
  }

  function lowPass(filter: Cursor<typeof Biquad>, input: number): number {
    const result = filter.b0 * input + filter.z1;
    filter.z1 = filter.b1 * input - filter.a1 * result + filter.z2;
    filter.z2 = filter.b2 * input - filter.a2 * result;
    return result;
  }

  function play(p: number): void {
    voice.seek(p);
    for (let index = 0; index < BLOCK; index++) {
      output[index] += lowPass(voice.filter, saw(voice.oscillator)) * follow(voice.envelope) * voice.gain;
    }
  }

  function reset(): void {
    voices.forEach((p, index) => {
      const plain = new PlainVoice();
      tune(plain, index);
      voices.view.set(p, plain);
    });
  }

  reset();
  return {
    output,
    reset,
    run(): void {
      output.fill(0);
      voices.forEach(play);
    },
  };
}

function objectSynthesiser(): ReturnType<typeof cursorSynthesiser> {
  const voices = Array.from({ length: VOICES }, () => new PlainVoice());
  const output = new Float32Array(BLOCK);

  function saw(oscillator: PlainOscillator): number {
    oscillator.phase += oscillator.step;
    if (oscillator.phase >= 1) oscillator.phase -= 1;
    return 2 * oscillator.phase - 1;
  }

  function follow(envelope: PlainEnvelope): number {
    if (envelope.stage === ATTACK) {
      envelope.level += envelope.attack;
      if (envelope.level >= 1) envelope.stage = DECAY;
    } else {
      envelope.level *= envelope.decay;
      if (envelope.level < 0.01) envelope.stage = ATTACK;
    }
    return envelope.level;
  }

  function lowPass(filter: PlainBiquad, input: number): number {
    const result = filter.b0 * input + filter.z1;
    filter.z1 = filter.b1 * input - filter.a1 * result + filter.z2;
    filter.z2 = filter.b2 * input - filter.a2 * result;
    return result;
  }

  function play(voice: PlainVoice): void {
    for (let index = 0; index < BLOCK; index++) {
      output[index] += lowPass(voice.filter, saw(voice.oscillator)) * follow(voice.envelope) * voice.gain;
    }
  }

  return {
    output,
    reset: () => voices.forEach(tune),
    run(): void {
      output.fill(0);
      for (let index = 0; index < VOICES; index++) play(voices[index]);
    },
  };
}

export function synthesiserRow(backend: Backend): Row {
  const contenders = [cursorSynthesiser(backend), objectSynthesiser()];
  return {
    operations: 1,
    flatarena: contenders[0].run,
    peers: [{ name: 'plain objects', run: contenders[1].run }],
    agree: () => contenders.map(({ output }) => sum(BLOCK, (index) => output[index] * (index + 1))),
    reset: () => contenders.map(({ reset }) => reset()),
  };
}
