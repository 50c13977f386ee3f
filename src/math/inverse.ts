// Each result is a multiple of π/4 plus the arcsine or arctangent of a number no larger than ½.
import { highWord } from './bits.js';
import { NEGLIGIBLE, shorten, signOf } from './doubles.js';

/** Its last three bits are zero, so small multiples are exact. */
const QUARTER_PI_HEAD = 0.7853981633974483;
const QUARTER_PI_TAIL = 3.061616997868383e-17;
const TO_26_BITS = 134217729;
// 2^400 and 2^-100.
const SCALE_UP = 2.5822498780869086e120;
const SCALE_DOWN = 7.888609052210118e-31;

/** eighths × π/4 + head + tail. */
function angleFrom(eighths: number, head: number, tail: number): number {
  const base = eighths * QUARTER_PI_HEAD;
  const sum = base + head;
  return sum + (base - sum + head + eighths * QUARTER_PI_TAIL + tail);
}

/** asin t - t, given z = t². */
function asinFromCube(t: number, z: number): number {
  const z2 = z * z;
  const z4 = z2 * z2;
  const early = 0.07499999999971095 + 0.044642857174224136 * z + z2 * (0.03038194272950777 + 0.022372214318213676 * z);
  const middle =
    0.017351624732641444 + 0.013980662389073067 * z + z2 * (0.011400238094136402 + 0.01077270078341017 * z);
  const late =
    0.0037352343200085705 + 0.021636856974466507 * z + z2 * (-0.020898809490814328 + 0.03256583927490458 * z);
  return t * z * (0.1666666666666676 + z * (early + z4 * (middle + z4 * late)));
}

/** eighths × π/4 + direction × acos(size), for a size from ½ on, where acos(size) = 2 asin √((1 - size) / 2). */
function angleNearOne(eighths: number, direction: number, size: number): number {
  if (size === 1) return eighths * QUARTER_PI_HEAD;
  const z = 0.5 - 0.5 * size;
  const root = Math.sqrt(z);
  const head = Math.fround(root);
  const tail = (z - head * head) / (root + head) + asinFromCube(root, z);
  return angleFrom(eighths, 2 * direction * head, 2 * direction * tail);
}

export function asin(x: number): number {
  const size = Math.abs(x);
  if (size < NEGLIGIBLE) return x;
  return size <= 0.5 ? x + asinFromCube(x, x * x) : signOf(x) * angleNearOne(2, -1, size);
}

export function acos(x: number): number {
  const size = Math.abs(x);
  if (size <= 0.5) return angleFrom(2, -x, -asinFromCube(x, x * x));
  return angleNearOne((highWord(x) >> 31) & 4, signOf(x), size);
}

/** atan t - t. */
function atanFromCube(t: number): number {
  const z = t * t;
  const z2 = z * z;
  const z4 = z2 * z2;
  const early = 0.19999999999899948 - 0.1428571427616201 * z + z2 * (0.11111110651424826 - 0.09090896065646017 * z);
  const middle = 0.07692071418988398 - 0.06663787631657701 * z + z2 * (0.05858156937432103 - 0.05121424455084457 * z);
  const late = 0.041849904597902145 - 0.027412249848442764 * z + z2 * 0.010101927317969262;
  return t * z * (-0.33333333333332965 + z * (early + z4 * (middle + z4 * late)));
}

/**
 * The angle of the point (run, rise), or if `mirror` is -1 and not 0, that of (-run, rise). Neither is negative, and the
 * greater is far from overflow and underflow.
 */
function angleOfPoint(rise: number, run: number, mirror: number): number {
  // Turn the point back by 0, π/2 or π/4, to a slope of at most ½.
  let eighths = 0;
  let top = rise;
  let bottom = run;
  let lost = 0;
  if (rise > 2 * run) {
    eighths = 2;
    top = -run;
    bottom = rise;
  } else if (2 * rise > run) {
    eighths = 1;
    top = rise - run;
    bottom = rise + run;
    lost = run - bottom + rise;
  }
  // The series is summed for a short slope. The angle from there to the true slope is so small that it equals its tangent.
  const ratio = top / bottom;
  const slope = Math.abs(ratio) < 1e-30 ? 0 : Math.fround(ratio);
  const bottomHead = shorten(bottom, TO_26_BITS);
  const gap = (top - slope * bottomHead - slope * (bottom - bottomHead + lost)) / (bottom + slope * top);
  const direction = mirror | 1;
  const turned = (mirror & 4) + Math.imul(direction, eighths);
  return angleFrom(turned, direction * slope, direction * (gap + atanFromCube(slope)));
}

export function atan(x: number): number {
  const size = Math.abs(x);
  if (size < NEGLIGIBLE) return x;
  if (size <= 0.5) return x + atanFromCube(x);
  return signOf(x) * (size > 1e18 ? 2 * QUARTER_PI_HEAD : angleOfPoint(size, 1, 0));
}

export function atan2(y: number, x: number): number {
  let rise = Math.abs(y);
  let run = Math.abs(x);
  const total = rise + run;
  if (!(total > 1e-200 && total < 1e270)) {
    if (Number.isNaN(total)) return NaN;
    if (total === 0) {
      run = 1;
    } else if (rise === Infinity || run === Infinity) {
      rise = rise === Infinity ? 1 : 0;
      run = run === Infinity ? 1 : 0;
    } else {
      const scale = total < 1 ? SCALE_UP : SCALE_DOWN;
      rise *= scale;
      run *= scale;
    }
  }
  return signOf(y) * angleOfPoint(rise, run, highWord(x) >> 31);
}
