import { array, bool, f32, f64, forEachN, HashMap, Pool, Ring, struct, u16, Vector } from 'flatarena';
import { STEPS } from '../../../bench/suites/cursors.js';
import { RecordStep } from '../../../bench/suites/record-steps.js';
import { cursorSynthesiser } from '../../../bench/suites/synthesiser.js';

/** The benchmark's steps, over a few records each. */
function steps(backend, isWanted) {
  const cases = STEPS.filter(([name]) => isWanted(name)).map(([name, options]) => {
    const step = new RecordStep({ ...options, count: 16 });
    const contender = step.flatarena(backend);
    step.reset(contender);
    return [name, contender.run];
  });
  return Object.fromEntries(cases);
}

export function closureCursorCases(arena) {
  const bodies = arena.view(struct({ x: f32, y: f64, vx: f32, vy: f32 }));
  const { x, y, vx, vy } = bodies.fields;
  const first = bodies.alloc(16);
  return {
    ...steps(arena.backend, (name) => /refused|^(records|Columns).* 24 /.test(name)),
    'get and set'() {
      for (let index = 0, p = first; index < 16; index++, p += bodies.stride) {
        x.set(p, x.get(p) + vx.get(p) + 0.1);
        y.set(p, y.get(p) + vy.get(p) + 0.1);
      }
    },
  };
}

export function cursorCases(arena, state) {
  const Vec3 = struct({ x: f32, y: f32, z: f32 });
  const Body = struct({
    at: Vec3,
    trail: array(Vec3, 64),
    energy: f64,
    hits: u16,
    isAwake: bool,
    delay: array(f32, 5000),
  });
  const bodies = arena.view(Body);
  const first = bodies.alloc(16);
  const body = bodies.cursor();
  const points = arena.view(Vec3);
  const [list, pool, map, ring] = [Vector, Pool, HashMap, Ring].map((Container) => new Container(points, 4));
  const point = points.cursor();
  const place = (p) => {
    point.seek(p);
    point.x = state[0] * 1.1;
    point.y += point.x;
  };
  const remember = (p) => {
    body.seek(p);
    const slot = body.trail.at(body.hits++ & 63);
    slot.x = body.at.x += 0.1;
    body.delay.set(body.hits % 5000, body.delay.get(0) + slot.x);
    body.isAwake = !body.isAwake;
  };
  const statements = 'slot.x += slot.y * 0.1; slot.y += slot.z * 0.1; slot.z += 0.1;'.repeat(12);
  const stir = new Function('body', `return (p) => { body.seek(p); const slot = body.trail.at(40); ${statements} };`)(
    body,
  );
  let visits = 0;
  const bounce = (p) => {
    body.seek(p);
    if (++visits % 100_000 === 1) body.energy = body.energy * 0.9 + 0.1;
  };

  return {
    ...steps(arena.backend, (name) => !/refused|10,000/.test(name)),
    'the synthesiser with envelopes and filters': cursorSynthesiser(arena.backend).run,
    'long arrays': () => forEachN(bodies, first, 16, remember),
    '96 accesses in a long array': () => forEachN(bodies, first, 16, stir),
    'a field that is seldom used': () => forEachN(bodies, first, 16, bounce),
    'records of containers'() {
      place(list.extend(1));
      list.clear();
      const handle = pool.alloc();
      place(pool.offsetOf(handle));
      pool.free(handle);
      place(map.ensure(7));
      place(ring.claim());
      ring.commit();
      ring.release();
    },
  };
}
