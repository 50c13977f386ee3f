import * as flat from 'flatarena';

const { Arena, array, bigEndian, bool, chars, f32, f64, i16, ptr, struct, u8, u32 } = flat;

export function coreCases(arena, state) {
  const Particle = struct({
    x: f32,
    y: f32,
    z: f32,
    vx: f32,
    vy: f32,
    vz: f64,
    alive: bool,
    axes: array(f32, 3),
    name: chars(8),
    id: bigEndian(u32),
  });
  const particles = arena.view(Particle);
  const { x, y, z, vx, vy, vz, alive, axes, id } = particles.fields;
  const [floats, doubles, shorts, bytes, pointers] = [f32, f64, i16, u8, ptr].map((type) => arena.view(type));
  const first = particles.alloc(64);
  const last = particles.at(first, 32);
  const [a, b] = [arena.alloc(16_384), arena.alloc(16_384)];
  const child = arena.child(4096);
  const foreign = Arena.wrap(new ArrayBuffer(1024)).view(f32);
  const record = {
    x: 0.5,
    y: 0.5,
    z: 0.5,
    vx: 0.1,
    vy: 0.2,
    vz: 0.3,
    alive: true,
    axes: [0.1, 0.2, 0.3],
    name: 'é',
    id: 4e9,
  };
  const table = new flat.StringTable(arena, { maxStrings: 16, maxBytes: 256 });
  const text = flat.allocString(arena, 'x'.repeat(300));
  const outside = [Float32Array, Float64Array, Int16Array, Uint32Array, Uint8Array].map((Class) =>
    new Class(64).fill(4e9 + 0.5),
  );
  const roomyTable = new flat.StringTable(arena, { maxStrings: 256, maxBytes: 16 });
  const [roomyMap, roomyPool] = [new flat.HashMap(bytes, 256), new flat.Pool(bytes, 256, { handleBits: 53 })];
  const lines = new flat.TextWriter(arena, 32, { sink() {}, wholeLines: true });
  const seven = flat.until(7.5);
  const marked = floats.alloc(9);
  floats.set(marked + 32, 7.5);

  const move = (p) => {
    x.set(p, x.get(p) + vx.get(p) / 60);
    y.set(p, y.get(p) + vy.get(p) / 60);
    z.set(p, z.get(p) + vz.get(p) / 60);
  };
  const accelerate = (p) => {
    vx.set(p, vx.get(p) * 0.99 + x.get(p) * 1e-9 + 0.1);
    vy.set(p, vy.get(p) * 0.99 + y.get(p) * 1e-9 + 0.1);
    vz.set(p, vz.get(p) * 0.99 + z.get(p) * 1e-9 + 0.1);
  };
  const both = (p) => {
    move(p);
    accelerate(p);
  };
  const wave = (index) => Math.sin(index + state[0]);
  const drift = (p) => foreign.set(p, foreign.get(p) + 0.1);
  const count = (p) => {
    state[1] += p;
  };
  const sameRecord = () => record;

  return {
    'alloc, mark, rewind and reset'() {
      child.allocUnsafe(24);
      const mark = child.mark();
      child.alloc(300);
      child.view(Particle).alloc(2);
      child.tryAlloc(1 << 20);
      child.rewind(mark);
      child.reset();
    },
    'get and set'() {
      x.set(first, vx.get(first) + state[0]);
      alive.set(first, !alive.get(first));
    },
    'array elements': () => axes.setAt(first, 1, axes.getAt(first, 2) + 0.1),
    'big-endian u32': () => id.set(first, (id.get(first) + 4e9) % 2 ** 32),
    'set a record': () => particles.set(first, record),
    forEachN: () => flat.forEachN(particles, first, 32, move),
    'forEachN with a callback split in two': () => flat.forEachN(particles, first, 32, both),
    'forEachN on wrapped bytes': () => flat.forEachN(foreign, 0, 32, drift),
    forEach: () => flat.forEach(particles, first, last, accelerate),
    'forEach until a float': () => flat.forEach(floats, marked, seven, count),
    forEachUntilNul: () => flat.forEachUntilNul(pointers, table.pointers, count),
    'generateN f32': () => flat.generateN(floats, a, 128, wave),
    'generateN f64': () => flat.generateN(doubles, a, 16, wave),
    'generate a field': () => flat.generate(vy, first, last, wave),
    'generateN on wrapped bytes': () => flat.generateN(foreign, 0, 16, wave),
    'generateN records': () => flat.generateN(particles, first, 4, sameRecord),
    'fillN f32': () => flat.fillN(floats, a, 128, state[0] * 1.1),
    'fillN f64, large': () => flat.fillN(doubles, a, 2000, state[0] * 1.1),
    'fill a field': () => flat.fill(vx, first, last, state[0] * 1.1),
    'fillN records': () => flat.fillN(particles, first, 32, record),
    copyN: () => flat.copyN(bytes, a, 32, b) + flat.copyN(bytes, a, 5000, b) + flat.copyN(bytes, a, 3, a + 1),
    'copy a field': () => flat.copy(x, first, last, a, floats),
    'copyN to another arena': () => flat.copyN(floats, a, 100, 0, foreign),
    'move and moveBackward': () =>
      flat.move(shorts, a + 2, a + 512, a) + flat.moveBackward(shorts, a, a + 512, a + 514),
    'copyIn and copyOut'() {
      for (let index = 0; index < outside.length; index++) {
        flat.copyIn(floats, outside[index], a);
        flat.copyIn(vz, outside[index], first, 16, 2);
        flat.copyOut(floats, a, 40, outside[index], 1);
      }
      flat.copyOut(particles, first, 1, outside[4]);
    },
    'allocString and writeString'() {
      flat.writeString(child, flat.allocString(child, 'größe 😀'), 8, 'plain');
      child.reset();
    },
    strlen: () => flat.strlen(arena, text),
    'intern and find': () => table.intern('spark') + table.find('größe'),
    'clear what holds little'() {
      roomyMap.set(roomyTable.intern('spark'), 1);
      roomyPool.alloc();
      roomyTable.clear();
      roomyMap.clear();
      roomyPool.clear();
    },
    'flush whole lines': () =>
      lines
        .text('load ')
        .fixed(state[0] * 0.1, 3)
        .text('\n'),
    'StringTable.forEach': () => table.forEach(count),
  };
}
