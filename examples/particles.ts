// A second of a particle system at 60 frames a second, in one block of memory.
'use flatarena';

import { Arena, f32, fillN, forEachN, generateN, move, ptr, readString, StringTable, struct } from 'flatarena';
import { compile } from 'flatarena/compile';

const COUNT = 100_000;
const Particle = struct({ x: f32, vx: f32, name: ptr });

const arena = new Arena(2 << 20);
const names = new StringTable(arena, { maxStrings: 256, maxBytes: 4096 });
const particles = arena.view(Particle);
const particle = particles.cursor();
const { vx, name } = particles.fields;

const first = particles.alloc(COUNT);
generateN(vx, first, COUNT, (index) => 1 + (index % 4));
const middle = fillN(name, first, COUNT / 2, names.intern('spark'));
const last = fillN(name, middle, COUNT / 2, names.intern('ember'));

function advance(p: number, seconds: number): void {
  particle.seek(p);
  particle.x += particle.vx * seconds;
}

const step = compile(arena, (seconds: number) => {
  forEachN(particles, first, COUNT, (p) => advance(p, seconds));
});

function print(p: number): void {
  particle.seek(p);
  console.log(
    `  ${readString(arena, particle.name)} at offset ${p}: x = ${particle.x.toFixed(2)}, vx = ${particle.vx}`,
  );
}

console.log(`${COUNT} particles of ${Particle.size} bytes, with a step compiled for the ${step.backend} back end`);
console.log(`${arena.used} of ${arena.capacity} bytes used\n`);

const started = performance.now();
for (let frame = 0; frame < 60; frame++) step(1 / 60);
console.log(`After 60 frames (${((performance.now() - started) / 60).toFixed(2)} ms each, from the first):`);
forEachN(particles, first, 3, print);

const end = move(particles, middle, last, first);
console.log(`\nThe sparks burn out, and ${(end - first) / particles.stride} embers move to the front:`);
forEachN(particles, first, 3, print);
