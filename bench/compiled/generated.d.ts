// What generate.ts writes beside the built benchmarks.

export const ASSEMBLY_SCRIPT: Readonly<Record<'instrument' | 'boids', readonly number[]>>;

/** expert-boids.ts, compiled by jz. */
export const JZ_BOIDS: readonly number[];

/** By name, each of the cursor table's steps, as a marked function of the constants that it uses. */
export const STEP_MAKERS: Readonly<Record<string, (constants: Record<string, unknown>) => () => void>>;

/** For each function of Math, a marked loop that stores its result for each of `xs` and `ys`. */
export const MATH_LOOPS: Readonly<
  Record<string, (xs: Float64Array, ys: Float64Array, results: Float64Array) => () => void>
>;
