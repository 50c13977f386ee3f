import { Arena, type Cursor, f32, Pool, struct } from 'flatarena';
import { compile } from 'flatarena/compile';
import { cos } from 'flatarena/math';
import { vectorize } from 'flatarena/simd';
import { measureGarbage } from 'flatarena/testing';

const Ball = struct({ y: f32 });
export const pool = new Pool(new Arena(1 << 16).view(Ball), 4);
export const ball: Cursor<typeof Ball> = pool.view.cursor();
export const rise = vectorize(pool.view, { by: f32 }, ({ y }, { by }) => ({ y: y.add(by) }));

export const wave = compile(new Arena(64), (x: number) => cos(x), { backend: 'js' });

const p = pool.offsetOf(pool.alloc());
rise.args.by = 1.5;
rise.run(p, 1);
ball.seek(p);
// @ts-expect-error: the types are real, and not any.
console.log(ball.y, ball.z, typeof measureGarbage, wave.backend, wave(0));
