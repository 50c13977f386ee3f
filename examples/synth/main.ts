import '../page.css';
import { Arena, NULL } from 'flatarena';
import { createRings } from './synth.js';
import type { SynthOptions } from './worklet.js';
import workletUrl from './worklet.js?worker&url';

const KEYS = { C: 0, D: 2, E: 4, G: 7, A: 9, c: 12, d: 14, e: 16 };
const TUNE = [0, 4, 7, 12, 16, 12, 7, 4, 2, 9, 14, 9];

const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const meter = (element('meter') as HTMLCanvasElement).getContext('2d') as CanvasRenderingContext2D;
const arena = new Arena(1 << 13, { shared: true });
const { notes, levels } = createRings(arena);
const level = levels.view.cursor();
let hasStarted = false;
let tune: ReturnType<typeof setInterval> | undefined;

async function start(): Promise<void> {
  hasStarted = true;
  const context = new AudioContext();
  await context.audioWorklet.addModule(workletUrl);
  const processorOptions: SynthOptions = { shared: arena.share(), notesAt: notes.offset, levelsAt: levels.offset };
  new AudioWorkletNode(context, 'synth', { outputChannelCount: [2], processorOptions }).connect(context.destination);
  requestAnimationFrame(drawLevels);
}

function play(semitone: number): void {
  if (!hasStarted) void start();
  notes.push({ hertz: 261.63 * 2 ** (semitone / 12), loudness: 0.4, pan: 0.2 + (0.6 * semitone) / 16, seconds: 0.2 });
}

/** Scrolls the meter, with the left channel above the middle and the right one below. */
function drawLevels(): void {
  let [left, right, voices] = [0, 0, -1];
  for (let p = levels.peek(); p !== NULL; p = levels.peek()) {
    level.seek(p);
    left = Math.max(left, level.left);
    right = Math.max(right, level.right);
    voices = level.voices;
    levels.release();
  }
  requestAnimationFrame(drawLevels);
  if (voices < 0) return;
  const { width, height } = meter.canvas;
  meter.globalCompositeOperation = 'copy';
  meter.drawImage(meter.canvas, -4, 0);
  meter.globalCompositeOperation = 'source-over';
  meter.fillStyle = '#5ad19a';
  meter.fillRect(width - 4, (height / 2) * (1 - left), 3, (height / 2) * left);
  meter.fillStyle = '#5aa9f0';
  meter.fillRect(width - 4, height / 2, 3, (height / 2) * right);
  element('status').textContent = `${voices} voices, left ${left.toFixed(2)}, right ${right.toFixed(2)}`;
}

for (const [name, semitone] of Object.entries(KEYS)) {
  const key = Object.assign(document.createElement('button'), { textContent: name, onclick: () => play(semitone) });
  element('keys').append(key);
}

element('play').addEventListener('click', () => {
  let beat = 0;
  clearInterval(tune);
  tune = tune === undefined ? setInterval(() => play(TUNE[beat++ % TUNE.length]), 160) : undefined;
  element('play').textContent = tune === undefined ? 'Play a tune' : 'Stop the tune';
});
