// Imports and requires every entry, and uses an object of each with the other's functions.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const different = [];
const counts = [];
for (const entry of ['flatarena', 'flatarena/simd', 'flatarena/testing', 'flatarena/compile', 'flatarena/math']) {
  const [imported, required] = [await import(entry), require(entry)];
  const names = new Set([...Object.keys(imported), ...Object.keys(required)]);
  different.push(...[...names].filter((name) => imported[name] !== required[name]));
  counts.push(names.size);
}

if ((await import('flatarena/plugin')).default !== require('flatarena/plugin')) different.push('plugin');
require('flatarena/register');
await import('flatarena/register');

const { Arena, f32, struct } = await import('flatarena');
const balls = new Arena(1 << 16).view(struct({ y: f32 }));
const first = balls.alloc(4);
require('flatarena/simd')
  .vectorize(balls, {}, ({ y }) => ({ y: y.add(2) }))
  .run(first, 4);
console.log(JSON.stringify({ different, counts, sum: require('flatarena').sumN(balls.fields.y, first, 4) }));
