// Seeded arguments for flatarena/math. They are made with exact operations only, so every host gets the same ones.
const bits = new DataView(new ArrayBuffer(8));

export const UNARY = 'sin cos tan asin acos atan sinh cosh tanh exp expm1 log log1p log2 log10 cbrt'.split(' ');
export const NAMES = [...UNARY, 'atan2', 'pow', 'hypot'];

/** What `checksum` gives for flatarena/math. */
export const CHECKSUM = 3664171986;

const SIZES = [
  ...[0, Number.MIN_VALUE, 2.2250738585072014e-308, 1e-200, 1e-17, 0.25, 0.5, 1 - Number.EPSILON / 2, 1],
  ...[1 + Number.EPSILON, 1.5, 2, 3, 4, 709, 710, 711, 745, 746, 1024, 1076, Number.MAX_SAFE_INTEGER],
  ...[Number.MAX_SAFE_INTEGER + 1, 1e19, 2e19, 1e200, Number.MAX_VALUE, Infinity],
];
export const SPECIAL_VALUES = [NaN, ...SIZES, ...SIZES.map((size) => -size)];

/** For an integer from -1074 to 1023. */
export function twoToThe(exponent) {
  if (exponent < -1022) return twoToThe(exponent + 64) * twoToThe(-64);
  bits.setUint32(0, (exponent + 1023) << 20);
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

/** For each function, ways to draw its arguments: over all doubles, over the usual range, and where it is hard. */
function drawsFrom(seed) {
  let state = seed;
  const word = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 0;
  };
  const integer = (least, most) => least + (word() % (most - least + 1));
  const unit = () => ((word() >>> 11) * 4294967296 + word()) / 9007199254740992;
  const sign = () => (word() & 256 ? 1 : -1);
  const between = (from, to) => from + (to - from) * unit();
  const size = (least, most) => (1 + unit()) * twoToThe(integer(least, most));
  const signed = (least, most) => sign() * size(least, most);
  const any = () => signed(-1074, 1023);
  const near = (...points) => points[integer(0, points.length - 1)] * (1 + signed(-54, -4));
  const unary = (...draws) => [any, () => signed(-60, 10), ...draws].map((draw) => () => [draw()]);

  const circular = unary(
    () => between(-7, 7),
    () => signed(10, 80),
    () => integer(-1100000, 1100000) * (Math.PI / 2),
    () => Math.floor(size(0, 45)) * (Math.PI / 4),
    () => integer(-8, 8) * (Math.PI / 4) + signed(-50, -3),
  );
  const arc = unary(
    () => between(-1, 1),
    () => sign() * near(0.5, 1),
  );
  const exponential = unary(
    () => between(-2, 2),
    () => between(-45, 45),
    () => between(-750, 750),
    () => (integer(-4, 4) + 0.5) * Math.LN2 + signed(-50, -5),
    () => sign() * near(0.625, 708.3964185322641, 709.782712893384, 710.4758600739439, 745.1332191019411),
  );
  const positive = [() => size(-1074, 1023), () => size(-1074, -1020), () => between(0, 4)];
  const logarithmic = unary(...positive, () => near(0.5, Math.SQRT1_2, 1, Math.SQRT2, 2, 10));
  /** A power whose result lies anywhere from underflow to overflow, by a rough logarithm of `x`. */
  const spanning = (x) => [x, (between(-760, 720) * (x + 1)) / (2 * (x - 1))];
  const alike = (count, spread) => {
    const exponent = integer(-1074 + spread, 1023);
    return [0, 1, 2, 3].map((index) => (index < count ? signed(exponent - spread, exponent) : 0));
  };

  return {
    ...{ sin: circular, cos: circular, tan: circular, asin: arc, acos: arc },
    ...{ sinh: exponential, cosh: exponential, tanh: exponential, exp: exponential, expm1: exponential },
    ...{ log: logarithmic, log2: logarithmic, log10: logarithmic },
    atan: unary(
      () => between(-3, 3),
      () => signed(0, 64),
      () => near(0.5, 1, 2),
    ),
    log1p: unary(
      () => between(-1, 3),
      () => size(0, 70),
      () => near(-1, Math.SQRT1_2 - 1, Math.SQRT2 - 1, 1),
    ),
    cbrt: unary(...positive, () => near(1, 2, 4, 8, 27)),
    atan2: [
      () => [any(), any()],
      () => [between(-1, 1), between(-1, 1)],
      () => alike(2, 2).slice(0, 2),
      () => alike(2, 160).slice(0, 2),
      () => [between(-9, 9)].flatMap((x) => [sign() * x * near(0.5, 1, 2), x]),
    ],
    pow: [
      () => [any(), any()],
      () => [size(-1074, 1023), between(-1.1, 1.1)],
      () => [between(0, 10), between(-10, 10)],
      () => [between(-20, 20), integer(-300, 300)],
      () => spanning(between(0.5, 2)),
      () => spanning(near(1)),
      () => spanning(near(0.84375, 1.1875)),
      () => [size(-1074, -1020), between(0.9, 1.05)],
    ],
    hypot: [
      () => [any(), any(), any(), any()],
      () => [between(-1, 1), between(-1, 1), 0, 0],
      () => alike(integer(1, 4), 1),
      () => alike(integer(2, 4), 30),
      () => [0, 1, 2, 3].map(() => signed(-1026, -1021)),
      () => [0, 1, 2, 3].map(() => signed(1020, 1022)),
    ],
  };
}

/** `count` lists of arguments for the function `name`. Those of hypot have four numbers. */
export function samplesOf(name, count, seed = 20_261_220) {
  const draws = drawsFrom(seed)[name];
  return Array.from({ length: count }, (_, index) => draws[index % draws.length]());
}

/** A digest of every bit that `functions`, an object with all of NAMES, returns for the samples. All NaNs count as one. */
export function checksum(functions) {
  let digest = 0;
  const mix = (word) => {
    digest = Math.imul(digest ^ word, 0x9e3779b1);
    digest ^= digest >>> 15;
  };
  for (const name of NAMES) {
    for (const args of samplesOf(name, 4000)) {
      const result = functions[name](...args);
      bits.setFloat64(0, result);
      mix(Number.isNaN(result) ? 0x7ff80000 : bits.getInt32(0));
      mix(Number.isNaN(result) ? 0 : bits.getInt32(4));
    }
  }
  return digest >>> 0;
}
