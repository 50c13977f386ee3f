'use flatarena';
import { square } from 'easing';
import { Level, Wave } from './kinds.ts';
// biome-ignore lint/suspicious/noImportCycles: the cycle is what is tested
import { scaler } from './voice.ts';

export function shape(wave: Wave, phase: number): number {
  return wave === Wave.Sine ? Math.sin(phase) : double(square(phase));
}

// This runs before the module that it imports does.
const double = scaler(Level.Double);
