import { VOICES } from '../../examples/synth/instrument.js';

/** Starts a chord on every voice, which is held for longer than any benchmark. */
export function playChord(play: (hertz: number, loudness: number, pan: number, seconds: number) => unknown): void {
  for (let voice = 0; voice < VOICES; voice++) play(110 + 37 * voice, 0.1, (voice + 0.5) / VOICES, 1e6);
}
