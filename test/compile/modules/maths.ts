'use flatarena';

import { compile } from 'flatarena/compile';

const FUNCTIONS = {
  sin: (a) => Math.sin(a),
  cos: (a) => Math.cos(a),
  tan: (a) => Math.tan(a),
  asin: (a) => Math.asin(a),
  acos: (a) => Math.acos(a),
  atan: (a) => Math.atan(a),
  atan2: (a, b) => Math.atan2(a, b),
  sinh: (a) => Math.sinh(a),
  cosh: (a) => Math.cosh(a),
  tanh: (a) => Math.tanh(a),
  exp: (a) => Math.exp(a),
  expm1: (a) => Math.expm1(a),
  log: (a) => Math.log(a),
  log1p: (a) => Math.log1p(a),
  log2: (a) => Math.log2(a),
  log10: (a) => Math.log10(a),
  pow: (a, b) => a ** b,
  cbrt: (a) => Math.cbrt(a),
  hypot: (a, b, c = 0, d = 0) => Math.hypot(a, b, c, d),
};

export function compiledMaths(arena) {
  return Object.fromEntries(
    Object.entries(FUNCTIONS).map(([name, run]) => [name, compile(arena, run, { backend: 'wasm' })]),
  );
}
