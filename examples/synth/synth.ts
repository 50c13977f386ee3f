import {
  Arena,
  addScaledN,
  clampN,
  copyOut,
  f32,
  f64,
  fillN,
  generateN,
  i32,
  maxN,
  minN,
  NULL,
  noInline,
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
export const Note = struct({ hertz: f32, loudness: f32, pan: f32 });
export const Level = struct({ left: f32, right: f32, voices: i32 });
const Voice = struct({ phase: f64, step: f64, loudness: f64, pan: f64 });

/** For the page, which owns the shared arena. */
export function createRings(shared: Arena) {
  return { notes: new Ring(shared.view(Note), 64), levels: new Ring(shared.view(Level), 256) };
}

/** For the audio thread. Returns the function that renders a block, which makes no garbage. */
export function createSynth(shared: Arena, notesAt: number, levelsAt: number, sampleRate: number) {
  const notes = Ring.attach(shared.view(Note), notesAt);
  const levels = Ring.attach(shared.view(Level), levelsAt);
  const note = notes.view.fields;
  const level = levels.view.fields;
  // Only the thread that made an arena allocates in it, so the voices get their own.
  const arena = new Arena(1 << 16);
  const voices = new Pool(arena.view(Voice), MAX_VOICES);
  const { phase, step, loudness, pan } = voices.view.fields;
  const samples = arena.view(f32);
  const [mono, left, right] = [samples.alloc(BLOCK), samples.alloc(BLOCK), samples.alloc(BLOCK)];
  // A `let` that a closure changes would box each float. The fields of an object do not.
  const playing = { phase: 0.5, step: 0.5, loudness: 0.5 };

  function nextSample(): number {
    playing.phase += playing.step;
    if (playing.phase >= 1) playing.phase -= 2;
    playing.loudness *= DECAY;
    // Two parabolas, close to a sine.
    return 4 * playing.phase * (1 - Math.abs(playing.phase)) * playing.loudness;
  }

  // Floats are read and written in small noInline functions, where every `get` and `set` is sure to be inlined.
  const tuneVoice = noInline((p: Offset<typeof Voice>, from: Offset<typeof Note>): void => {
    step.set(p, (2 * note.hertz.get(from)) / sampleRate);
    loudness.set(p, note.loudness.get(from));
    pan.set(p, note.pan.get(from));
  });

  const takeUp = noInline((p: Offset<typeof Voice>): void => {
    playing.phase = phase.get(p);
    playing.step = step.get(p);
    playing.loudness = loudness.get(p);
  });

  const mixDown = noInline((p: Offset<typeof Voice>): void => {
    phase.set(p, playing.phase);
    loudness.set(p, playing.loudness);
    addScaledN(samples, mono, BLOCK, left, 1 - pan.get(p));
    addScaledN(samples, mono, BLOCK, right, pan.get(p));
  });

  const measure = noInline((p: Offset<typeof Level>): void => {
    level.left.set(p, Math.max(maxN(samples, left, BLOCK), -minN(samples, left, BLOCK)));
    level.right.set(p, Math.max(maxN(samples, right, BLOCK), -minN(samples, right, BLOCK)));
  });

  /** With every voice busy, a note waits in the ring. */
  function startNextNote(): boolean {
    const from = notes.peek();
    const handle = from === NULL ? NULL : voices.tryAlloc();
    if (handle === NULL) return false;
    tuneVoice(voices.offsetOf(handle), from);
    notes.release();
    return true;
  }

  function playVoice(p: Offset<typeof Voice>, handle: number): void {
    takeUp(p);
    generateN(samples, mono, BLOCK, nextSample);
    mixDown(p);
    if (playing.loudness < SILENCE) voices.free(handle);
  }

  /** A page that is not looking loses levels, and never holds up the audio. */
  function reportLevels(): void {
    const p = levels.claim();
    if (p === NULL) return;
    measure(p);
    level.voices.set(p, voices.size);
    levels.commit();
  }

  function finish(channel: number, output: Float32Array): void {
    clampN(samples, channel, BLOCK, -1, 1);
    copyOut(samples, channel, BLOCK, output);
  }

  return (leftOutput: Float32Array, rightOutput: Float32Array): void => {
    while (startNextNote());
    fillN(samples, left, BLOCK, 0);
    fillN(samples, right, BLOCK, 0);
    voices.forEach(playVoice);
    finish(left, leftOutput);
    finish(right, rightOutput);
    reportLevels();
  };
}
