import {
  Arena,
  clampN,
  copyOut,
  f32,
  f64,
  type Handle,
  i32,
  maxN,
  minN,
  NULL,
  type Offset,
  Pool,
  Ring,
  Span,
  struct,
} from 'flatarena';
import { vectorize } from 'flatarena/simd';

export const BLOCK = 128;
export const MAX_VOICES = 32;
/** What a voice's loudness is multiplied by at each sample, and where it ends. */
export const DECAY = 0.9998;
export const SILENCE = 0.001;

/** `pan` runs from 0, left, to 1, right. */
const Note = struct({ hertz: f32, loudness: f32, pan: f32 });
const Level = struct({ left: f32, right: f32, voices: i32 });
/** The phase is in radians, and the step is what a sample adds to it. */
const Voice = struct({ phase: f64, step: f64, loudness: f64, pan: f64 });
const TURN = 2 * Math.PI;
const BLOCK_DECAY = DECAY ** BLOCK;

/** For the page, which owns the shared arena. */
export function createRings(shared: Arena) {
  return { notes: new Ring(shared.view(Note), 64), levels: new Ring(shared.view(Level), 256) };
}

/** For the audio thread. Returns the function that renders a block, which makes no garbage. */
export function createSynth(shared: Arena, notesAt: number, levelsAt: number, sampleRate: number) {
  const notes = Ring.attach(shared.view(Note), notesAt);
  const levels = Ring.attach(shared.view(Level), levelsAt);
  // Only the thread that made an arena allocates in it, so the voices get their own.
  const arena = new Arena(1 << 16);
  const voices = new Pool(arena.view(Voice), MAX_VOICES);
  const samples = arena.view(f32);
  const [left, right, decay] = Array.from({ length: 3 }, () => new Span(samples, samples.alloc(BLOCK), BLOCK));
  decay.generate((index) => DECAY ** index);
  const note = notes.view.cursor();
  const level = levels.view.cursor();
  const voice = voices.view.cursor();

  /** With every voice busy, a note waits in the ring. */
  function startNotes(): void {
    while (voices.size < MAX_VOICES && notes.peek() !== NULL) {
      note.seek(notes.peek());
      voice.seek(voices.offsetOf(voices.alloc()));
      voice.step = (TURN * note.hertz) / sampleRate;
      voice.loudness = note.loudness;
      voice.pan = note.pan;
      notes.release();
    }
  }

  /** Adds a block of one voice to both channels, four samples at a time. */
  const mix = vectorize(
    { left, right, decay },
    { phase: f32, step: f32, loudness: f32, pan: f32 },
    (block, { phase, step, loudness, pan }, index) => {
      const sample = index.to(f32).mul(step).add(phase).sin().mul(block.decay.mul(loudness));
      return { left: block.left.add(sample.mul(pan.neg().add(1))), right: block.right.add(sample.mul(pan)) };
    },
  );

  function play(p: Offset<typeof Voice>, handle: Handle): void {
    voice.seek(p);
    mix.args.phase = voice.phase;
    mix.args.step = voice.step;
    mix.args.loudness = voice.loudness;
    mix.args.pan = voice.pan;
    mix.run(0, BLOCK);
    const phase = voice.phase + BLOCK * voice.step;
    voice.phase = phase - Math.floor(phase / TURN) * TURN;
    voice.loudness *= BLOCK_DECAY;
    if (voice.loudness < SILENCE) voices.free(handle);
  }

  /** A page that is not looking loses levels, and never holds up the audio. */
  function reportLevels(): void {
    const p = levels.claim();
    if (p === NULL) return;
    level.seek(p);
    level.left = Math.max(maxN(samples, left.first, BLOCK), -minN(samples, left.first, BLOCK));
    level.right = Math.max(maxN(samples, right.first, BLOCK), -minN(samples, right.first, BLOCK));
    level.voices = voices.size;
    levels.commit();
  }

  function finish(channel: number, output: Float32Array): void {
    clampN(samples, channel, BLOCK, -1, 1);
    copyOut(samples, channel, BLOCK, output);
  }

  return (leftOutput: Float32Array, rightOutput: Float32Array): void => {
    startNotes();
    left.fill(0);
    right.fill(0);
    voices.forEach(play);
    finish(left.first, leftOutput);
    finish(right.first, rightOutput);
    reportLevels();
  };
}
