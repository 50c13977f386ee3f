'use flatarena';

import { Arena, f32, i32, NULL, Ring, struct } from 'flatarena';
import { type CompileOptions, compile } from 'flatarena/compile';
import { Instrument } from './instrument.js';

const Note = struct({ hertz: f32, loudness: f32, pan: f32, seconds: f32 });
const Level = struct({ left: f32, right: f32, voices: i32 });

/** For the page, which owns the shared arena. */
export function createRings(shared: Arena) {
  return { notes: new Ring(shared.view(Note), 64), levels: new Ring(shared.view(Level), 256) };
}

export function compileInstrument(sampleRate: number, options: CompileOptions = { backend: 'wasm' }) {
  // Only the thread that made an arena allocates in it, so the audio thread has one of its own.
  const arena = new Arena(1 << 16);
  const instrument = new Instrument((length) => arena.typedArray(Float32Array, length), sampleRate);
  return {
    left: instrument.left,
    right: instrument.right,
    play: compile(arena, (hertz, loudness, pan, seconds) => instrument.play(hertz, loudness, pan, seconds), options),
    render: compile(arena, () => instrument.render(), options),
  };
}

/** For the audio thread. Returns the function that renders a block. */
export function createSynth(shared: Arena, notesAt: number, levelsAt: number, sampleRate: number) {
  const notes = Ring.attach(shared.view(Note), notesAt);
  const levels = Ring.attach(shared.view(Level), levelsAt);
  const [note, level] = [notes.view.cursor(), levels.view.cursor()];
  const { left, play, render, right } = compileInstrument(sampleRate);

  /** With every voice busy, a note waits in the ring. */
  function startNotes(): void {
    while (notes.peek() !== NULL) {
      note.seek(notes.peek());
      if (!play(note.hertz, note.loudness, note.pan, note.seconds)) return;
      notes.release();
    }
  }

  /** A page that is not looking loses levels, and never holds up the audio. */
  function reportLevels(voices: number): void {
    const p = levels.claim();
    if (p === NULL) return;
    level.seek(p);
    level.left = left.peak;
    level.right = right.peak;
    level.voices = voices;
    levels.commit();
  }

  return (leftOutput: Float32Array, rightOutput: Float32Array): void => {
    startNotes();
    reportLevels(render());
    leftOutput.set(left.samples);
    rightOutput.set(right.samples);
  };
}
