import { bigEndian, bool, Columns, f32, f64, i16, i32, struct, u32 } from 'flatarena';
import { vectorize } from 'flatarena/simd';

export function programCases(arena, state) {
  const Mixed = struct({ x: f32, y: f32, mass: f64, seed: u32, level: bigEndian(i16), isOn: bool });
  const describe = (p, { dt, salt, count, isUp }, index) => {
    const seed = p.seed.mul(1_664_525).add(salt).xor(p.seed.shr(7));
    const mass = p.mass.sin().exp().div(3).add(seed.to(f64).sqrt()).min(1e6).floor();
    return {
      x: p.x.cos().mul(dt).add(p.y).clamp(-9, 9),
      y: p.isOn.and(isUp).select(p.y.neg(), index.to(f32).sub(dt).mul(p.x).abs()),
      level: p.level.add(count).div(3).shl(1).max(mass.to(i32)),
      isOn: p.x.le(p.y).or(p.level.eq(3)),
      mass,
      seed,
    };
  };
  const records = arena.view(Mixed);
  const sources = { records: [records, records.alloc(70)], Columns: [new Columns(arena, Mixed, 70), 0] };
  const cases = Object.entries(sources).map(([name, [source, first]]) => {
    const program = vectorize(source, { dt: f32, salt: u32, count: i32, isUp: bool }, describe);
    const run = () => {
      program.args.dt = state[1] = (state[1] * 0.5 + 0.3) % 7;
      program.args.salt = state[0] * 8e9;
      program.args.count = state[0] * -3e9;
      program.args.isUp = !program.args.isUp;
      program.run(first, 70);
    };
    return [`vectorize over ${name}`, run];
  });
  return Object.fromEntries(cases);
}
