// The functions of Math that engines may round as they like, with its special values and the same bits on every host.

import * as raw from './functions.js';
import { named } from './names.js';
import { hypotOfAny } from './variadic-hypot.js';

/** The sine of `x` radians, within 1 ulp. No garbage. Never throws. */
export const sin: (x: number) => number = /* @__PURE__ */ named('sin', raw.sin);

/** The cosine of `x` radians, within 1 ulp. No garbage. Never throws. */
export const cos: (x: number) => number = /* @__PURE__ */ named('cos', raw.cos);

/**
 * The tangent of `x` radians, within 1 ulp. No garbage. In JavaScript, though, it is too long for V8 to inline whole, which
 * then boxes the floats that cross a call. Never throws.
 */
export const tan: (x: number) => number = /* @__PURE__ */ named('tan', raw.tan);

/** The arcsine of `x`, from -π/2 to π/2, within 1 ulp. No garbage. Never throws. */
export const asin: (x: number) => number = /* @__PURE__ */ named('asin', raw.asin);

/** The arccosine of `x`, from 0 to π, within 1 ulp. No garbage. Never throws. */
export const acos: (x: number) => number = /* @__PURE__ */ named('acos', raw.acos);

/** The arctangent of `x`, from -π/2 to π/2, within 1 ulp. No garbage. Never throws. */
export const atan: (x: number) => number = /* @__PURE__ */ named('atan', raw.atan);

/** The angle of the point (`x`, `y`), from -π to π, within 1 ulp. No garbage. Never throws. */
export const atan2: (y: number, x: number) => number = /* @__PURE__ */ named('atan2', raw.atan2);

/** The hyperbolic sine of `x`, within 2 ulp. No garbage. Never throws. */
export const sinh: (x: number) => number = /* @__PURE__ */ named('sinh', raw.sinh);

/** The hyperbolic cosine of `x`, within 2 ulp. No garbage. Never throws. */
export const cosh: (x: number) => number = /* @__PURE__ */ named('cosh', raw.cosh);

/** The hyperbolic tangent of `x`, within 2 ulp. No garbage. Never throws. */
export const tanh: (x: number) => number = /* @__PURE__ */ named('tanh', raw.tanh);

/** e to the power of `x`, within 1 ulp. No garbage. Never throws. */
export const exp: (x: number) => number = /* @__PURE__ */ named('exp', raw.exp);

/** e to the power of `x`, minus 1, without cancellation near zero, within 1 ulp. No garbage. Never throws. */
export const expm1: (x: number) => number = /* @__PURE__ */ named('expm1', raw.expm1);

/** The natural logarithm of `x`, within 1 ulp. No garbage. Never throws. */
export const log: (x: number) => number = /* @__PURE__ */ named('log', raw.log);

/** The natural logarithm of 1 + `x`, without rounding that sum, within 1 ulp. No garbage. Never throws. */
export const log1p: (x: number) => number = /* @__PURE__ */ named('log1p', raw.log1p);

/** The logarithm of `x` to base 2, within 1 ulp. No garbage. Never throws. */
export const log2: (x: number) => number = /* @__PURE__ */ named('log2', raw.log2);

/** The logarithm of `x` to base 10, within 1 ulp. No garbage. Never throws. */
export const log10: (x: number) => number = /* @__PURE__ */ named('log10', raw.log10);

/**
 * `x` to the power of `y`, within 1 ulp. A square is `x * x`, and for a positive `x` the power 0.5 is `Math.sqrt(x)`.
 * No garbage. In JavaScript, though, it is too long for V8 to inline whole, which then boxes the floats that cross a call.
 * Never throws.
 */
export const pow: (x: number, y: number) => number = /* @__PURE__ */ named('pow', raw.pow);

/** The cube root of `x`, within 1 ulp. No garbage. Never throws. */
export const cbrt: (x: number) => number = /* @__PURE__ */ named('cbrt', raw.cbrt);

/**
 * The square root of the sum of the squares of `values`, within 1 ulp, even where those squares would overflow or
 * underflow. No garbage. More than four numbers are the exception, as they go through an array. Never throws.
 */
export const hypot: (...values: number[]) => number = /* @__PURE__ */ named('hypot', hypotOfAny);
