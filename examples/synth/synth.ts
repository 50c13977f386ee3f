import {
  Arena,
  addScaledN,
  type Cursor,
  clampN,
  copyOut,
  f32,
  f64,
  fillN,
  generateN,
  type Handle,
  i32,
  maxN,
  minN,
  NULL,
  type Offset,
  Pool,
  Ring,
  struct,
} from 'flatarena';

export const BLOCK = 128;
export const MAX_VOICES = 32;
/** What a voice's loudness is multiplied by at each sample, and where it ends. */
export const DECAY = 0.9998;
export const SILENCE = 0.001;

/** `pan` runs from 0, left, to 1, right. */
const Note = struct({ hertz: f32, loudness: f32, pan: f32 });
const Level = struct({ left: f32, right: f32, voices: i32 });
/** The phase runs from -1 to 1. */
const Oscillator = struct({ phase: f64, step: f64 });
const Voice = struct({ oscillator: Oscillator, loudness: f64, pan: f64 });

/** The next sample of two parabolas, which are close to a sine. */
function advance(oscillator: Cursor<typeof Oscillator>): number {
  oscillator.phase += oscillator.step;
  if (oscillator.phase >= 1) oscillator.phase -= 2;
  return 4 * oscillator.phase * (1 - Math.abs(oscillator.phase));
}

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
  const [mono, left, right] = [samples.alloc(BLOCK), samples.alloc(BLOCK), samples.alloc(BLOCK)];
  const note = notes.view.cursor();
  const level = levels.view.cursor();
  const voice = voices.view.cursor();

  /** With every voice busy, a note waits in the ring. */
  function startNotes(): void {
    while (voices.size < MAX_VOICES && notes.peek() !== NULL) {
      note.seek(notes.peek());
      voice.seek(voices.offsetOf(voices.alloc()));
      voice.oscillator.step = (2 * note.hertz) / sampleRate;
      voice.loudness = note.loudness;
      voice.pan = note.pan;
      notes.release();
    }
  }

  function nextSample(): number {
    voice.loudness *= DECAY;
    return advance(voice.oscillator) * voice.loudness;
  }

  function play(p: Offset<typeof Voice>, handle: Handle): void {
    voice.seek(p);
    generateN(samples, mono, BLOCK, nextSample);
    addScaledN(samples, mono, BLOCK, left, 1 - voice.pan);
    addScaledN(samples, mono, BLOCK, right, voice.pan);
    if (voice.loudness < SILENCE) voices.free(handle);
  }

  /** A page that is not looking loses levels, and never holds up the audio. */
  function reportLevels(): void {
    const p = levels.claim();
    if (p === NULL) return;
    level.seek(p);
    level.left = Math.max(maxN(samples, left, BLOCK), -minN(samples, left, BLOCK));
    level.right = Math.max(maxN(samples, right, BLOCK), -minN(samples, right, BLOCK));
    level.voices = voices.size;
    levels.commit();
  }

  function finish(channel: number, output: Float32Array): void {
    clampN(samples, channel, BLOCK, -1, 1);
    copyOut(samples, channel, BLOCK, output);
  }

  return (leftOutput: Float32Array, rightOutput: Float32Array): void => {
    startNotes();
    fillN(samples, left, BLOCK, 0);
    fillN(samples, right, BLOCK, 0);
    voices.forEach(play);
    finish(left, leftOutput);
    finish(right, rightOutput);
    reportLevels();
  };
}
