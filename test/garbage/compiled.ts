// Prints the heap bytes of compiled functions, as JSON. No flag changes how the engine optimises.
'use flatarena';

import { getHeapSpaceStatistics } from 'node:v8';
import { Arena, f64, forEachN, struct, TextWriter } from 'flatarena';
import { compile } from 'flatarena/compile';
import { measureGarbage } from 'flatarena/testing';
import { useManyTypes } from '../../bench/many-types.js';
import { cursorFlock } from '../../bench/suites/boids.js';
import { createShooter } from '../../examples/shooter.js';
import { compileInstrument } from '../../examples/synth/synth.js';

const COUNT = 100_000;

class Vec {
  constructor(
    public x: number,
    public y: number,
  ) {}

  plus(other: Vec): Vec {
    return new Vec(this.x + other.x, this.y + other.y);
  }
}

class Meter {
  isOn = false;
  #total = 0;
  last: number;
  readonly history = [0.5, 0.5, 0.5, 0.5, 0.5];

  constructor() {
    this.last = 0;
  }

  add(value: number): number {
    this.isOn = !this.isOn;
    this.history[(this.#total | 0) % 5] = this.last = value;
    return (this.#total = (this.#total + value) % 100);
  }
}

const arena = new Arena(1 << 21);
const bodies = arena.view(struct({ x: f64, y: f64 }));
const [first, body] = [bodies.alloc(COUNT), bodies.cursor()];
const [wind, meter, state] = [new Vec(0.5, 0.25), new Meter(), Float64Array.of(0.5)];
let steps = 0;

function step(count: number, dt: number): number {
  steps = (steps + 1) % 1000;
  forEachN(bodies, first, count, (p) => {
    body.seek(p);
    ({ x: body.x, y: body.y } = new Vec(body.x, Math.sin(body.y)).plus(wind));
  });
  wind.x = -wind.x + dt / 1000;
  return meter.add(dt);
}

/** The young space is large enough that no collection hides what is allocated. The engine's own work lands elsewhere. */
function firstCall(run): number {
  const youngBytes = () =>
    getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space').space_used_size;
  globalThis.gc();
  const before = youngBytes();
  run(COUNT, 0.1);
  return (youngBytes() - before) / COUNT;
}

useManyTypes();
const compiled = compile(arena, step, { backend: 'wasm' });
const firstCalls = { compiled: firstCall(compiled), plain: firstCall(step) };

const flock = cursorFlock('wasm', 200, 4);
const { play, render } = compileInstrument(48_000);
const [shooter, writer] = [createShooter(), new TextWriter(arena, 20)];
flock.reset();
const cases = {
  'floats in and out, and every kind of live number': () => void (state[0] = compiled(4, state[0] / 100 + 0.25)),
  'a flock': compile(flock.arena, flock.run),
  "the shooter's frame": () => shooter.step(0.5),
  'calls out with integers': compile(arena, () => writer.text('n').integer(steps).clear()),
  'an instrument'() {
    play(220.5 + state[0], 0.25, 0.3, 0.001);
    render();
  },
};
const kept = [];
const bytesOf = (work, warmUpMs) => measureGarbage(work, { warmUpMs });
const warm = Object.fromEntries(Object.entries(cases).map(([name, work]) => [name, bytesOf(work, 30_000)]));
console.log(JSON.stringify({ firstCalls, warm, control: bytesOf(() => void (kept[0] = { state }), 200) }));
