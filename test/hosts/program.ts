// Runs one program in a host that lacks what the arguments name, and prints what it found.
import { createHash } from 'node:crypto';

const lacks = new Set(process.argv.slice(2));
const attempts = { compile: 0, wasm: 0 };
// The loader needs the host's globals, so they go only after the import; another test covers the import itself.
const flat = await import('flatarena');

globalThis.Function = new Proxy(Function, {
  construct(target, args) {
    attempts.compile++;
    if (lacks.has('eval')) throw new EvalError('refused');
    return new target(...args);
  },
});
if (lacks.has('wasm')) globalThis.WebAssembly = undefined;
if (lacks.has('instantiation')) {
  WebAssembly.Instance = class {
    constructor() {
      attempts.wasm++;
      throw new WebAssembly.CompileError('refused');
    }
  };
}
if (lacks.has('switch')) flat.disableCodeGeneration();

new flat.Arena(1 << 16);
const arena = new flat.Arena(1 << 16);
const particles = arena.view(flat.struct({ x: flat.f32, vx: flat.f64 }));
const { x, vx } = particles.fields;
const first = particles.alloc(1000);
const compiledForViews = attempts.compile;

for (let frame = 0; frame < 200; frame++) {
  flat.generateN(vx, first, 1000, (index) => index * frame);
  flat.forEachN(particles, first, 1000, (p) => x.set(p, x.get(p) + frame));
}
const compiledForFreshClosures = attempts.compile - compiledForViews;

const step = (p) => x.set(p, x.get(p) + vx.get(p) / 60);
const speed = (index) => index / 7;
for (let frame = 0; frame < 200; frame++) {
  flat.fillN(particles, first, 10, { x: frame, vx: 0.1 });
  flat.generateN(vx, first, 1000, speed);
  flat.forEachN(particles, first, 1000, step);
}

let forced = 'wasm';
try {
  new flat.Arena(8, { backend: 'wasm' });
} catch (error) {
  forced = error.code;
}
const hash = createHash('sha256')
  .update(new Uint8Array(arena.buffer, first, arena.used))
  .digest('hex');
console.log(JSON.stringify({ backend: arena.backend, hash, attempts, compiledForFreshClosures, forced }));
