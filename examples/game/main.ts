import '../page.css';
import { Arena, bool, f32, Ring, struct } from 'flatarena';
import { arenaEngine } from './arena-engine.js';
import { objectEngine } from './object-engine.js';
import { type Engine, HEIGHT, HISTORY, WIDTH } from './rules.js';

const FRAMES_A_SAVE = 6;
const PLOT = { frames: 240, height: 110, fullMs: 20 };
const ENGINES = {
  flatarena: { create: arenaEngine, colour: '#5ad19a' },
  objects: { create: objectEngine, colour: '#f08a5d' },
};
type EngineName = keyof typeof ENGINES;

const element = <Kind extends HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;
const [scene, plot] = ['scene', 'plot'].map(
  (id) => element<HTMLCanvasElement>(id).getContext('2d') as CanvasRenderingContext2D,
);
const image = scene.createImageData(WIDTH, HEIGHT);
const pixels = new Uint32Array(image.data.buffer);

const timings = new Arena(4096).view(struct({ ms: f32, isArena: bool }));
const recent = new Ring(timings, PLOT.frames, { overwrite: true });
const timing = timings.cursor();
const fountain = { x: WIDTH / 2, y: HEIGHT - 10 };
let name: EngineName = 'flatarena';
let engine: Engine = ENGINES[name].create();
let [newestSave, saves, isRewinding] = [0, 0, false];

function advance(): void {
  if (!isRewinding) {
    engine.step(fountain.x, fountain.y);
    if (engine.frame % FRAMES_A_SAVE !== 0) return;
    engine.save(++newestSave % HISTORY);
    saves = Math.min(saves + 1, HISTORY);
  } else if (saves > 0) {
    engine.load(newestSave-- % HISTORY);
    saves--;
  }
}

function drawBar(p: number, index: number): void {
  timing.seek(p);
  const height = Math.ceil((timing.ms / PLOT.fullMs) * PLOT.height);
  plot.fillStyle = timing.isArena ? ENGINES.flatarena.colour : ENGINES.objects.colour;
  plot.fillRect(index * 4, PLOT.height - height, 3, height);
}

function onFrame(): void {
  const start = performance.now();
  advance();
  timing.seek(recent.claim());
  timing.ms = performance.now() - start;
  timing.isArena = name === 'flatarena';
  recent.commit();

  pixels.fill(0);
  engine.draw(pixels);
  scene.putImageData(image, 0, 0);
  plot.clearRect(0, 0, WIDTH, PLOT.height);
  recent.forEach(drawBar);
  requestAnimationFrame(onFrame);
}

// Text is garbage, so it is made outside the frame.
setInterval(() => {
  let worst = 0;
  recent.forEach((p) => {
    timing.seek(p);
    worst = Math.max(worst, timing.ms);
  });
  element('status').textContent =
    `${name}: frame ${engine.frame}, ${engine.count.toLocaleString('en-US')} particles. ` +
    `Below: time to update and save each frame, from 0 to ${PLOT.fullMs} ms; the worst is ${worst.toFixed(1)} ms.`;
}, 250);

addEventListener('change', ({ target }) => {
  name = (target as HTMLInputElement).value as EngineName;
  engine = ENGINES[name].create();
  saves = 0;
});
for (const type of ['pointerdown', 'keydown']) element('rewind').addEventListener(type, () => (isRewinding = true));
for (const type of ['pointerup', 'pointercancel', 'keyup']) addEventListener(type, () => (isRewinding = false));
scene.canvas.addEventListener('pointermove', ({ buttons, offsetX, offsetY }) => {
  const scale = WIDTH / scene.canvas.clientWidth;
  if (buttons !== 0) Object.assign(fountain, { x: Math.round(offsetX * scale), y: Math.round(offsetY * scale) });
});
requestAnimationFrame(onFrame);
