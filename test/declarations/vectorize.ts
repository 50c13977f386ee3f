import {
  Arena,
  array,
  bigEndian,
  bool,
  Columns,
  f32,
  f64,
  i32,
  Span,
  type StructType,
  struct,
  u8,
  u32,
  Workers,
} from 'flatarena';
import { type Expression, type ExpressionOf, type Program, vectorize } from 'flatarena/simd';

export const Vec2 = struct({ x: f32, y: f32 });
const Body = struct({
  at: Vec2,
  spin: array(f32, 2),
  mass: f64,
  hits: u8,
  seed: u32,
  isOn: bool,
  port: bigEndian(u32),
});
const arena = new Arena(1 << 16);
const bodies = arena.view(Body);
const floats = arena.view(f32);

// The marks that tell numbers apart leave them assignable to each other.
export const anyNumber: (typeof f32)[] = [f64, i32, bigEndian(u32)];
export const anyVector: StructType<{ x: typeof f64; y: typeof f64 }> = Vec2;

const squared = <T extends 'f32' | 'f64'>(x: Expression<T>): Expression<T> => x.mul(x).sqrt();
const length = ({ x, y }: ExpressionOf<typeof Vec2>): Expression<'f32'> => squared(x).add(squared(y));

export const step = vectorize(bodies, { dt: f32, isUp: bool }, (p, { dt, isUp }, index) => ({
  at: { y: p.isOn.and(isUp).select(p.at.y.add(dt), 0).mul(p.isOn.select(-1, 1)) },
  spin: p.spin.map((each) => each.mul(length(p.at))),
  mass: p.at.x.to(f64).add(p.mass),
  hits: p.hits.add(index).shl(1),
  seed: p.seed.xor(p.port),
  isOn: p.isOn.select(false, p.mass.gt(1)),
}));
step.args.dt = 1;
step.args.isUp = true;
bodies.get(step.run(bodies.alloc(), 1));
// @ts-expect-error
step.args.misspelt = 1;
// @ts-expect-error
step.run(arena.view(Vec2).alloc(), 1);

export const rows: Program<{ dt: number }> = vectorize(new Columns(arena, Body, 4), { dt: f64 }, (p, { dt }) => ({
  mass: p.mass.mul(dt),
}));

// A Span does not say which kind of number it holds, so there set-up does the checking.
const [voice, points] = [
  new Span(floats, floats.alloc(4), 4),
  new Span(arena.view(Vec2), arena.view(Vec2).alloc(4), 4),
];
export const mix = vectorize({ voice, points }, { gain: f32 }, (p, { gain }) => ({
  voice: gain
    .mul(p.voice)
    .add(p.voice.sin().mul(gain))
    .add(length({ x: p.voice, y: p.points.y })),
  points: { x: p.voice },
}));

vectorize(bodies, { dt: f32 }, (p, args, index) => {
  // @ts-expect-error
  p.mass.add(p.at.x);
  // @ts-expect-error
  p.at.x.mul(index);
  // @ts-expect-error
  p.seed.add(p.hits);
  // @ts-expect-error
  p.isOn.select(p.mass, args.dt);
  // @ts-expect-error
  p.hits.sqrt();
  // @ts-expect-error
  p.mass.shl(1);
  // @ts-expect-error
  p.weight;
  // @ts-expect-error
  args.gain;
  // @ts-expect-error
  p.mass + 1;
  return { mass: 1 };
});
// @ts-expect-error
vectorize(bodies, {}, (p) => ({ mass: p.at.x }));
// @ts-expect-error
vectorize(bodies, {}, (p) => ({ mass: p.mass, weight: 1 }));
// @ts-expect-error
vectorize(floats, {}, () => ({}));

export async function inParallel(
  spawn: () => { postMessage(message: unknown): void; terminate(): void },
): Promise<void> {
  const workers = await Workers.start(arena, () => ({ step, rows, visit: (p: number) => p }), { threads: 2, spawn });
  workers.programs.step.args.dt = 1;
  bodies.get(workers.par.run('step', bodies.alloc(), 1));
  await workers.task.run('rows', 0, 4);
  // @ts-expect-error
  workers.par.run('visit', 0, 1);
  // @ts-expect-error
  workers.par.forEachN(bodies, 0, 1, 'step');
}
