// What is compiled to WebAssembly, under the public names. All of it keeps to a subset of TypeScript: numbers and
// booleans, functions that call each other, constants, the exact functions of Math, and the three of `bits.ts`.
export { exp, expm1 } from './exponential.js';
export { cosh, sinh, tanh } from './hyperbolic.js';
export { acos, asin, atan, atan2 } from './inverse.js';
export { acosh, asinh, atanh } from './inverse-hyperbolic.js';
export { log, log1p, log2, log10 } from './logarithm.js';
export { pow } from './power.js';
export { cbrt, hypotOf as hypot } from './roots.js';
export { cos, sin, tan } from './trigonometric.js';
