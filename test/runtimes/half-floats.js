// Node 20 has no Float16Array, so the core suite cannot hold this.
import { Arena, copyIn, copyOut, f32, f64, struct } from 'flatarena';

const halves = Float16Array.from({ length: 99 }, (_, index) => [1.5, 2049, 65_520][index % 3]);
for (const backend of ['wasm', 'js']) {
  for (const type of [f32, f64]) {
    const view = new Arena(4096, { backend }).view(type);
    const first = view.alloc(99);
    const out = new Float16Array(99);
    copyIn(view, halves, first);
    copyIn(view, halves, first, 3, 3);
    copyOut(view, first, 99, out);
    console.log(out.every((value, index) => value === halves[index]) && out.subarray(96).join());
  }
}
try {
  copyIn(new Arena(4096).view(struct({ x: f64 })), halves, 64, 1);
} catch ({ code }) {
  console.log(code);
}
