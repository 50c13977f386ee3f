// One program for every host. It throws at the first wrong result, and ends on a checksum of its arena's bytes.
// Some hosts allow at start-up what they refuse later, so it has a part for each.
'use flatarena';

import * as flat from 'flatarena';
import { compile } from 'flatarena/compile';
import { atan2, exp, pow, sin } from 'flatarena/math';
import { vectorize } from 'flatarena/simd';

const { Arena, f32, f64, i32, struct, u16, u32 } = flat;
const COUNT = 1000;

function check(what, actual, expected) {
  if (String(actual) !== String(expected)) throw new Error(`${what} gives ${actual}, not ${expected}`);
}

function codeOf(action) {
  try {
    return action();
  } catch (error) {
    return error.code;
  }
}

class Spring {
  phase = 0.5;

  pull(x) {
    this.phase = (this.phase + 0.37) % 6;
    return (sin(this.phase) - atan2(x, 9)) * exp(-pow(Math.abs(x), 0.3));
  }
}

const arena = new Arena(1 << 18);
const bodies = arena.view(struct({ x: f32, vx: f64, age: u16 }));
const body = bodies.cursor();
const first = bodies.alloc(COUNT);
const spring = new Spring();
function pullAll(dt) {
  flat.forEachN(bodies, first, COUNT, (p) => {
    body.seek(p);
    body.vx += spring.pull(body.x) * dt;
  });
}
// There is no plugin for Metro, which builds for Hermes.
const step = compile(arena, pullAll, { backend: globalThis.HermesInternal ? 'js' : 'auto' });

const waves = new flat.Columns(arena, struct({ level: f32 }), COUNT);
const ripple = vectorize(waves, { time: f32 }, ({ level }, { time }, index) => ({
  level: level.add(index.to(f32).mul(time).sin()),
}));

const scores = flat.HashMap.attach(arena.view(i32), new flat.HashMap(arena.view(i32), 64, { seed: 1 }).offset);
// With no seed, its bytes differ in each run.
const names = new flat.StringTable(new Arena(4096), { maxStrings: 16, maxBytes: 256 });
const spark = names.intern('spark');

function move(p) {
  body.seek(p);
  body.x += body.vx / 60;
  body.age++;
}

function playFrames() {
  for (let frame = 0; frame < 60; frame++) {
    if (frame % 10 === 0) step(0.25);
    flat.forEachN(bodies, first, COUNT, move);
    flat.scaleN(bodies.fields.x, first, COUNT, 0.99);
    ripple.args.time = frame / 64;
    ripple.run(0, COUNT);
    scores.set(frame % 7, scores.get(frame % 7, 0) + frame);
  }
  check('forEachN', body.age, 60);
  check('HashMap', scores.get(0), 252);
  flat.sort(bodies, first, bodies.at(first, COUNT), (a, b) => bodies.fields.vx.get(a) - bodies.fields.vx.get(b));
}

function useLayouts() {
  const Word = flat.union({ whole: u32, real: f32 });
  const Header = flat.bigEndian(struct({ flags: flat.bits(u16, { kind: 3, size: 13 }), parts: flat.array(u16, 2) }));
  const packets = arena.view(struct({ header: Header, word: Word, half: flat.f16, id: flat.asNumber(flat.u64) }));
  const packet = packets.cursor();
  const p = packets.alloc(100);
  for (let index = 0; index < 100; index++) {
    const header = { flags: { kind: 5, size: index }, parts: [1, 2] };
    packets.set(packets.at(p, index), { header, word: { real: 1 }, half: 0.1, id: 2 ** 40 });
  }
  packet.seek(packets.at(p, 99));
  const { half, header, id, word } = packet;
  check(
    'a cursor',
    [header.flags.size, header.parts.get(1), word.whole, half, id],
    [99, 2, 0x3f800000, 819 / 8192, 2 ** 40],
  );
}

function useContainers() {
  const scratch = arena.child(1 << 14);
  const ring = new flat.Ring(scratch.view(f32), 4);
  const log = new flat.MessageRing(scratch, 64);
  const texts = [];
  for (let round = 0; round < 9; round++) {
    log.writeText(`größe ${round}`);
    if (round % 2 === 1) log.drain((p, length) => texts.push(flat.readString(scratch, p, length)));
  }
  check('the rings', [ring.push(1.5), ring.pop(), texts.length, texts[7]], [true, 1.5, 8, 'größe 7']);
  scratch.reset();
  check(
    'a released Ring',
    codeOf(() => ring.pop()),
    'STALE_HANDLE',
  );

  const queue = new flat.PriorityQueue(scratch.view(f64), 4);
  const sessions = new flat.StringMap(scratch.view(u32), { maxEntries: 4, maxBytes: 64, seed: 2 });
  const [pool, heap, list] = [
    new flat.Pool(bodies, 4),
    new flat.Heap(scratch, 256),
    new flat.Vector(scratch.view(i32), 4),
  ];
  for (const time of [3, 1, 2]) queue.push(time);
  list.push(heap.realloc(heap.alloc(9), 99));
  sessions.view.set(sessions.ensure('ash'), pool.alloc());
  const saved = arena.snapshot();
  pool.clear();
  arena.restore(saved);
  const writer = new flat.TextWriter(scratch, 64).fixed(queue.view.get(queue.peek()) / 3, 3).json('é');
  check('number', new flat.TextWriter(scratch, 32).number(1e21 / 3), 1e21 / 3);
  check('the containers', [writer, heap.sizeOf(list.pop()), pool.size, sessions.size], ['0.333"é"', 99, 1, 1]);
}

export function finish() {
  playFrames();
  useLayouts();
  useContainers();
  check('StringTable', names.find('spark'), spark);
  return JSON.stringify({ checksum: arena.checksum(), compiled: step.backend });
}
