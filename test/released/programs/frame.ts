// Written for 1.0.0. A compiled frame with a class, a pool and timers, in an arena with no byte to spare.
'use flatarena';

import assert from 'node:assert/strict';
import { Arena, bits, f32, f64, HashMap, i16, Pool, PriorityQueue, struct, u32 } from 'flatarena';
import { compile } from 'flatarena/compile';
import { sin } from 'flatarena/math';

const Spark = struct({ y: f32, cell: bits(i16, { x: 8, y: 8 }) });
const Timer = struct({ time: f64, spark: u32 });

const arena = new Arena(4080, { backend: 'wasm' });
const sparks = new Pool(arena.view(Spark), 64);
const timers = new PriorityQueue(arena.view(Timer).fields.time, 64, { indexed: true });
const totals = new HashMap(arena.view(f64), 4, { seed: 1 });
const clock = arena.typedArray(Float64Array, 1);
const [spark, timer] = [sparks.view.cursor(), timers.view.cursor()];

class Wind {
  constructor(private readonly strength: number) {}

  at(time: number): number {
    return this.strength * sin(time);
  }
}

const wind = new Wind(2);
const frame = compile(arena, (dt: number): number => {
  const now = (clock[0] += dt);
  timers.push({ time: now + 4 * dt, spark: sparks.alloc() });
  sparks.forEach((p) => {
    spark.seek(p);
    spark.y += wind.at(now);
    spark.cell.x--;
  });
  timer.seek(timers.peek());
  if (timer.time <= now) {
    spark.seek(sparks.offsetOf(timer.spark));
    totals.set(0, totals.get(0, 0) + spark.cell.x);
    sparks.free(timer.spark);
    timers.release();
  }
  return sparks.size;
});

function play(): number {
  for (let count = 0; count < 10; count++) frame(0.25);
  return arena.checksum();
}

const start = arena.snapshot();
const checksum = play();
assert.deepEqual([frame.backend, frame.hostCalls, sparks.size, totals.get(0)], ['wasm', [], 4, -30]);
arena.restore(start);
assert.equal(play(), checksum);
console.log('ok');
