// What both engines share.
export const WIDTH = 960;
export const HEIGHT = 440;
export const CAPACITY = 100_000;
export const SPAWNS_A_FRAME = 700;
/** In frames. Under 256, so that a byte can say when a particle ends. */
export const LIFE = { least: 100, spread: 100 };
export const GRAVITY = 260;
/** Where particles bounce, and how much of their speed they keep. */
export const FLOOR: number = HEIGHT - 4;
export const BOUNCE = 0.5;
export const DT: number = 1 / 60;
/** How many saved states each engine keeps for rewinding. */
export const HISTORY = 30;

export interface Engine {
  readonly count: number;
  readonly frame: number;
  /** Advances a frame, with the fountain at a pixel. */
  step(fountainX: number, fountainY: number): void;
  draw(pixels: Uint32Array): void;
  save(slot: number): void;
  load(slot: number): void;
}

/** A step of a 30-bit linear congruential generator. `Math.random` allocates, and cannot be rewound. */
export function nextRandom(state: number): number {
  return (Math.imul(state, 1664525) + 1013904223) & 0x3fffffff;
}

/** Adds a spark's light to a pixel, which goes from red through yellow to white. */
export function brighten(pixels: Uint32Array, x: number, y: number): void {
  if (x < 0 || x >= WIDTH || y < 0 || y >= HEIGHT) return;
  const at = y * WIDTH + x;
  const old = pixels[at];
  const red = Math.min((old & 0xff) + 150, 255);
  const green = Math.min(((old >> 8) & 0xff) + 56, 255);
  const blue = Math.min(((old >> 16) & 0xff) + 20, 255);
  pixels[at] = 0xff000000 | (blue << 16) | (green << 8) | red;
}
