import { Arena, array, bool, Columns, chars, f32, f64, i32, Span, struct, u8, u32, u64 } from 'flatarena';
import { vectorize } from 'flatarena/simd';
import { expect, test } from 'vitest';
import { BACKENDS, expectCode, expectRefused, onEachBackend, range } from '../helpers/arenas.js';

const Vec2 = struct({ x: f32, y: f32 });
const Body = struct({ at: Vec2, spin: array(f32, 3), hits: u8, mass: f64, isOn: bool, id: u64, name: chars(4) });

function spanOf(arena, type, values) {
  const view = arena.view(type);
  return new Span(view, view.alloc(values.length), values.length).generate((index) => values[index]);
}

onEachBackend('vectorize', (newArena, backend) => {
  test('reads the old record, stores what is returned, and returns the end', () => {
    const bodies = newArena().view(Body);
    const first = bodies.alloc(6);
    const start = { at: { x: 1, y: 2 }, spin: [1, 2, 3], hits: 255, mass: 0.5, isOn: false, id: 7n, name: 'ab' };
    const span = new Span(bodies, first, 6).fill(start);
    let calls = 0;
    const program = vectorize(bodies, { dt: f32, isOn: bool }, (p, { dt, isOn }, index) => {
      calls++;
      return {
        at: { x: p.at.y, y: p.at.x },
        spin: p.spin.map((each) => each.mul(dt)),
        hits: p.hits.add(index),
        mass: index.lt(4).select(1, index.eq(4).select(0.1, 2)),
        isOn,
      };
    });
    expect([program.backend, { ...program.args }]).toEqual([backend, { dt: 0, isOn: false }]);
    Object.assign(program.args, { dt: 2, isOn: true });
    expect(program.run(span.at(1), 5)).toBe(span.last);
    expect([program.run(first, -1), calls]).toEqual([first, 1]);
    expect([bodies.get(first), bodies.get(span.at(5))]).toEqual([
      start,
      { ...start, at: { x: 2, y: 1 }, spin: [2, 4, 6], hits: 3, mass: 0.1, isOn: true },
    ]);
  });

  test('takes nested structs and arrays whole, spread, or by index', () => {
    const pairs = newArena().view(struct({ a: Vec2, b: Vec2, c: array(u8, 2), d: array(u8, 2) }));
    const p = pairs.alloc();
    pairs.set(p, { a: { x: 1, y: 2 }, b: { x: 3, y: 4 }, c: [5, 6], d: [7, 8] });
    vectorize(pairs, {}, ({ a, b, c }) => ({ a: b, b: { ...a, y: 9 }, c: { 1: 0 }, d: c })).run(p, 1);
    vectorize(pairs.fields.b, {}, ({ x }) => ({ x: x.neg() })).run(p, 1);
    expect(pairs.get(p)).toEqual({ a: { x: 3, y: 4 }, b: { x: -1, y: 9 }, c: [5, 0], d: [5, 6] });
  });

  test('runs up to the last byte of the memory, with records too short to load whole', () => {
    const Triple = struct({ x: f32, y: f32, z: f32 });
    const memory = backend === 'wasm' ? new WebAssembly.Memory({ initial: 1 }) : new ArrayBuffer(65_536);
    const triples = Arena.wrap(memory).view(Triple);
    const program = vectorize(triples, {}, (p, _, index) => ({ x: p.z.add(p.y), z: index.to(f32) }));
    expect([program.backend, program.run(65_536 - 96, 8), triples.fields.z.get(65_536 - 12)]).toEqual([
      backend,
      65_536,
      7,
    ]);
    if (backend === 'js') return;
    memory.grow(1);
    expectCode('DETACHED', () => program.run(0, 1));
    expectCode('DETACHED', () => vectorize(triples, {}, () => ({ x: 1 })));
  });

  test('checks a range before it writes', () => {
    const arena = newArena();
    const [long, short] = [spanOf(arena, f32, range(0, 8)), spanOf(arena, f32, range(0, 5))];
    const columns = new Columns(arena, Vec2, 4);
    const programs = [vectorize({ long, short }, {}, () => ({ long: 1 })), vectorize(columns, {}, () => ({ x: 1 }))];
    for (const program of programs) {
      for (const [first, n] of [
        [0, 6],
        [5, 1],
        [-1, 2],
      ])
        expectRefused(arena, 'OUT_OF_BOUNDS', () => program.run(first, n));
    }
    expectRefused(arena, 'OUT_OF_BOUNDS', () => vectorize(arena.view(Vec2), {}, () => ({ x: 1 })).run(long.first, 600));
    expect(vectorize(new Columns(arena, Vec2, 0), {}, () => ({ x: 1, y: 1 })).run(0, 0)).toBe(0);
    arena.reset();
    expectRefused(arena, 'STALE_HANDLE', () => programs[1].run(0, 1));
  });

  test('in debug mode, a range must be allocated', () => {
    const arena = newArena(4096, { debug: true });
    const [points, span] = [arena.view(Vec2), spanOf(arena, f32, [1])];
    const first = points.alloc(2);
    const [onView, onSpan] = [vectorize(points, {}, () => ({ x: 1 })), vectorize({ span }, {}, () => ({ span: 1 }))];
    expect([onView.run(first, 2), onSpan.run(0, 1)]).toEqual([first + 16, 1]);
    expectRefused(arena, 'OUT_OF_BOUNDS', () => onView.run(first, 3));
    arena.reset();
    arena.alloc(64);
    expectRefused(arena, 'STALE_HANDLE', () => onSpan.run(0, 1));
  });

  test('two spans are the same or lie apart, in one arena', () => {
    const arena = newArena();
    const a = spanOf(arena, f32, range(1, 9));
    vectorize({ a, b: a }, {}, (p) => ({ b: p.a.mul(p.b) })).run(0, 8);
    expect([...a]).toEqual(range(1, 9).map((value) => value * value));
    expectCode('OVERLAP', () => vectorize({ a, b: a.subspan(1) }, {}, (p) => ({ a: p.b })), /a and b/);
    expectCode('OVERLAP', () => vectorize({ a, b: a }, {}, () => ({ a: 1, b: 2 })), /a and b/);
    expectCode(
      'INVALID_ARGUMENT',
      () => vectorize({ a, b: spanOf(newArena(), f32, [1]) }, {}, (p) => ({ a: p.b })),
      /one arena/,
    );
  });

  test('a wrong program is refused at set-up, with the field or operation named', () => {
    const arena = newArena();
    const bodies = arena.view(Body);
    let stranger = null;
    vectorize(bodies, {}, (p) => ({ mass: (stranger = p.mass) }));
    const wrong = [
      [(p) => ({ mass: p.weight }), /no field weight, only at, spin/],
      [(p) => ({ mass: p.at.z }), /no field at\.z/],
      [(p) => ({ mass: p.spin[3] }), /no field spin\.3, only the indices below 3/],
      [() => ({ at: { z: 1 } }), /no field at\.z/],
      [() => ({ spin: [1, 2, 3, 4] }), /no field spin\.3/],
      [(_, { gain }) => ({ mass: gain }), /no argument gain/],
      [(p) => ({ mass: p.id }), /field id must be a number/],
      [() => ({ name: 1 }), /field name must be a number/],
      [(p) => ({ mass: p.mass.add(p.at.x) }), /operand of add must be f64, but is f32; convert it with to\(f64\)/],
      [(p) => ({ mass: p.at.x }), /result for mass must be f64/],
      [(p) => ({ isOn: p.hits }), /result for isOn must be mask/],
      [(p) => ({ mass: p.isOn.select(p.mass, p.hits) }), /select must be f64/],
      [(p) => ({ hits: p.hits.mul(0.5) }), /operand of mul must be an integer/],
      [(p) => ({ hits: p.hits.sqrt() }), /sqrt takes f32 or f64/],
      [(p) => ({ mass: p.mass.shl(1) }), /shl takes i32 or u32/],
      [(p) => ({ mass: p.mass.select(1, 2) }), /select takes mask/],
      [(p) => ({ mass: p.mass.add() }), /operand of add/],
      [(p) => ({ hits: p.mass.to(u8) }), /argument of to/],
      [(p) => ({ mass: p.mass + 1 }), /use add/],
      [(p) => ({ mass: Math.sin(p.mass) }), /not a JS number/],
      [(p) => ({ mass: p.mass.add(stranger) }), /operand of add is an expression of another program/],
      [() => ({ mass: stranger.neg() }), /neg was called on an expression of another program/],
      [(p) => (p.mass = 1), /return an object/],
      [(p) => ({ at: p.mass }), /result for at must be an object/],
      [(p) => p.mass, /callback's result/],
      [() => ({ mass: undefined }), /result for mass/],
      [() => ({}), /at least one field/],
      [(p) => ({ mass: range(0, 5000).reduce((sum) => sum.sqrt(), p.mass) }), /sqrt takes the program past 4096 steps/],
    ];
    for (const [describe, message] of wrong)
      expectRefused(arena, 'INVALID_ARGUMENT', () => vectorize(bodies, {}, describe), message);
    const many = Object.fromEntries(range(0, 65).map((index) => [`a${index}`, f32]));
    expectCode('INVALID_ARGUMENT', () => vectorize(bodies, many, () => ({ mass: 1 })), /number of arguments/);
  });

  test('arguments convert as in typed arrays, and refuse other values', () => {
    const span = spanOf(newArena(), f64, [0]);
    const program = vectorize({ span }, { a: f32, b: i32, c: u32, d: bool }, (_, { a, b, c }) => ({
      span: a.to(f64).add(b.to(f64)).add(c.to(f64)),
    }));
    Object.assign(program.args, { a: 0.1, b: 2 ** 32 - 1.5, c: -1 });
    program.run(0, 1);
    expect([...span]).toEqual([Math.fround(0.1) - 2 + (2 ** 32 - 1)]);
    for (const name of 'abcd') expectCode('INVALID_ARGUMENT', () => (program.args[name] = '1'), /args\./);
    expect(Reflect.set(program.args, 'misspelt', 1)).toBe(false);
  });

  test('the largest programs run, and a repeated expression counts once', () => {
    const span = spanOf(newArena(), u32, range(0, 7));
    const repeated = vectorize({ span }, {}, (p) => ({ span: range(0, 10_000).map(() => p.span.add(1).mul(2))[0] }));
    // Every term is alive until the sum takes it.
    const wide = vectorize({ span }, {}, (p) => ({
      span: range(0, 1360)
        .map((term) => p.span.add(term))
        .reduce((a, b) => a.add(b)),
    }));
    for (const program of [repeated, wide]) expect([program.backend, program.run(0, 7)]).toEqual([backend, 7]);
    expect([...span]).toEqual(range(0, 7).map((value) => 1360 * (2 * value + 2) + 680 * 1359));
  });

  test('sin, cos and exp keep to their stated errors', () => {
    const count = 20_000;
    for (const [type, most, error, exponent, expError] of [
      [f32, 5e4, 2e-7, 87, 2e-7],
      [f64, 5e7, 5e-16, 708, 5e-16],
    ]) {
      const columns = new Columns(newArena(1 << 19), struct({ x: type, y: type }), count);
      const [x, y] = [columns.fields.x.typedArray(), columns.fields.y.typedArray()];
      for (const [name, reach] of [
        ['sin', 7],
        ['sin', most],
        ['cos', 7],
        ['cos', most],
        ['exp', 1],
        ['exp', exponent],
      ]) {
        for (const index of x.keys()) x[index] = ((2 * index) / count - 1) * reach;
        vectorize(columns, {}, (p) => ({ y: p.x[name]() })).run(0, count);
        const errors = Array.from(
          x,
          (each, index) => Math.abs(y[index] - Math[name](each)) / (name === 'exp' ? y[index] : 1),
        );
        expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThan(name === 'exp' ? expError : error);
      }
      const edges = [0, -0, Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
      for (const name of ['sin', 'cos', 'exp']) {
        x.set([...edges, 1e30, -1e30]);
        vectorize(columns, {}, (p) => ({ y: p.x[name]() })).run(0, 7);
        expect([...y.subarray(0, 5)]).toEqual(edges.map(Math[name]));
        if (name === 'exp') expect([y[5], y[6]]).toEqual([Number.POSITIVE_INFINITY, 0]);
        else expect(Math.abs(y[5]) <= 1 && Math.abs(y[6]) <= 1).toBe(true);
      }
    }
  });
});

// The core suite runs on every host, so each must reach this same number.
test('a long, chaotic simulation ends on the same bytes everywhere', () => {
  for (const backend of BACKENDS) {
    const arena = new Arena(1 << 16, { backend });
    const pendulums = new Columns(arena, struct({ angle: f32, speed: f32, energy: f64, seed: u32 }), 203);
    const step = vectorize(pendulums, { time: f32 }, (p, { time }, index) => {
      const seed = p.seed.mul(1_664_525).add(index.to(u32).add(1_013_904_223));
      const push = time
        .cos()
        .mul(1.2)
        .add(
          seed
            .shr(8)
            .to(f32)
            .mul(2 ** -24),
        );
      const speed = p.speed.add(push.sub(p.angle.sin()).sub(p.speed.mul(0.5)).mul(0.1));
      const energy = p.energy.mul(0.99).add(speed.exp().to(f64).sqrt().sin().add(p.energy.cos().exp()));
      return { angle: p.angle.add(speed.mul(0.1)), speed, energy, seed };
    });
    for (let frame = 0; frame < 3000; frame++) {
      step.args.time = frame / 15;
      step.run(0, 203);
    }
    const words = new Int32Array(arena.buffer, pendulums.fields.angle.first, (arena.used - 64) / 4);
    expect(words.reduce((sum, word) => (Math.imul(sum, 31) + word) | 0)).toBe(-373_389_465);
  }
});

onEachBackend('vectorize, at its edges', (newArena) => {
  test('an integer keeps its bits when the same bytes are also stored as a float', () => {
    const arena = newArena();
    const zeros = Array(21).fill(0);
    const [whole, real, integer] = [
      spanOf(arena, u32, zeros).fill(0xffffffff),
      spanOf(arena, f32, zeros),
      spanOf(arena, u32, zeros),
    ];
    const float = new Span(arena.view(f32), whole.first, 21);
    vectorize({ whole, float, real, integer }, {}, (e) => ({ real: e.float, integer: e.whole })).run(0, 21);
    expect([...integer]).toEqual([...whole]);
  });

  test('spreading an array gives its elements', () => {
    const view = newArena().view(struct({ a: array(i32, 3), b: array(i32, 3), long: array(u8, 5000) }));
    const arrays = newArena().view(struct({ a: array(i32, 3), b: array(i32, 3) }));
    const p = arrays.alloc();
    arrays.fields.a.set(p, [1, 2, 3]);
    vectorize(arrays, {}, (e) => ({ b: { ...e.a, 1: 9 } })).run(p, 1);
    expect(arrays.fields.b.get(p)).toEqual([1, 9, 3]);
    expectCode('INVALID_ARGUMENT', () => vectorize(view, {}, (e) => ({ b: { ...e.long } })), /the length of long/);
  });

  test('round is that of Math', () => {
    for (const [type, nearHalf, odd] of [
      [f32, 0.5 - 2 ** -25, 2 ** 23 + 1],
      [f64, 0.5 - 2 ** -54, 2 ** 52 + 1],
    ]) {
      const values = [0.5, -0.5, 2.5, -2.5, -0.25, -0, nearHalf, odd, -odd, Number.NaN, Number.NEGATIVE_INFINITY];
      const x = spanOf(newArena(), type, values);
      vectorize({ x }, {}, (e) => ({ x: e.x.round() })).run(0, values.length);
      expect([...x]).toEqual(values.map(Math.round));
    }
  });

  test('a long chain of choices between numbers works, or has too many steps', () => {
    const x = spanOf(newArena(), i32, [0, 1]);
    const chain = (length, maskOf) => (e) => ({
      x: range(0, length).reduce((rest, step) => maskOf(e, step).select(rest, 7), 3),
    });
    vectorize(
      { x },
      {},
      chain(4000, (e) => e.x.eq(0)),
    ).run(0, 2);
    expect([...x]).toEqual([3, 7]);
    for (const program of [chain(2000, (e, step) => e.x.eq(step)), chain(50_000, (e) => e.x.eq(0))])
      expectCode('INVALID_ARGUMENT', () => vectorize({ x }, {}, program), /past 4096 steps/);
  });
});
