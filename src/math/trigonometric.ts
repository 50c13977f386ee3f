// x = quadrant × π/2 + head + tail, with |head| ≤ π/4. A double can lie within 2^-61 of a multiple of π/2, so the
// reduction has to be good far beyond that.
import { highWord, lowWord } from './bits.js';
import { NEGLIGIBLE, ROUNDER, shorten, twoToThe } from './doubles.js';

// Which function is wanted. The first two are also the quadrants by which it is ahead of the sine.
const SINE = 0;
const COSINE = 1;
const TANGENT = 2;

const TWO_OVER_PI = 0.6366197723675814;
// π/2 in pieces, for Cody and Waite's reduction. The first three have at most 33 bits, and a quadrant has 20.
const HALF_PI_1 = 1.5707963267341256;
const HALF_PI_2 = 6.077100506303966e-11;
const HALF_PI_3 = 2.0222662487111665e-21;
const HALF_PI_4 = 8.4784276603689e-32;
const HUGE_ANGLE = 1.6e6;

const HALF_PI = 1.5707963267948966;
/** 29 bits, to be multiplied by 24. */
const HALF_PI_HEAD = 1.570796325802803;
const HALF_PI_TAIL = 9.920935796805404e-10;
const RADIX = 16777216;
const INVERSE_RADIX = 5.9604644775390625e-8;
/** The digits of 2/π in base 2^24. */
const TWO_OVER_PI_DIGITS = [
  0xa2f983, 0x6e4e44, 0x1529fc, 0x2757d1, 0xf534dd, 0xc0db62, 0x95993c, 0x439041, 0xfe5163, 0xabdebb, 0xc561b7,
  0x246e3a, 0x424dd2, 0xe00649, 0x2eea09, 0xd1921c, 0xfe1deb, 0x1cb129, 0xa73ee8, 0x8235f5, 0x2ebb44, 0x84e99c,
  0x7026b4, 0x5f7e41, 0x3991d6, 0x398353, 0x39f49c, 0x845f8b, 0xbdf928, 0x3b1ff8, 0x97ffde, 0x05980f, 0xef2f11,
  0x8b5a0a, 0x6d1f6d, 0x367ecf, 0x27cb09, 0xb74f46, 0x3f669e, 0x5fea2d, 0x7527ba, 0xc7ebe5, 0xf17b3d, 0x0739f7,
  0x8a5292, 0xea6bfb, 0x5fb11f, 0x8d5d08, 0x560330,
];

const TO_24_BITS = 536870913;
const THIRD = 0.3333333333333333;

function sinNearZero(head: number, tail: number): number {
  const z = head * head;
  const z2 = z * z;
  const early =
    0.008333333333321973 - 0.00019841269829520472 * z + z2 * (0.0000027557313606903128 - 2.505074641434507e-8 * z);
  return (
    head + (head * z * (-0.1666666666666663 + z * (early + z2 * z2 * 1.5896186799513848e-10)) + tail * (1 - 0.5 * z))
  );
}

function cosNearZero(head: number, tail: number): number {
  const z = head * head;
  const z2 = z * z;
  const early =
    0.041666666666666595 - 0.0013888888888873457 * z + z2 * (0.000024801587289115175 - 2.755731425691233e-7 * z);
  const late = 2.0875711419316216e-9 - 1.1359080342494755e-11 * z;
  const parabola = 1 - 0.5 * z;
  return parabola + (1 - parabola - 0.5 * z - head * tail + z2 * (early + z2 * z2 * late));
}

/**
 * tan r = r / (r cot r), and in an odd quadrant the reverse, negated. The series r cot r = 1 - r² / 3 - … falls quickly,
 * and its second term is exact for a head that is three times a short number.
 */
function tanNearZero(head: number, tail: number, isOdd: boolean): number {
  const r = head + tail;
  const third = shorten(r * THIRD, TO_24_BITS);
  const rHead = 3 * third;
  const rTail = head - rHead + tail;
  const z = r * r;
  const z2 = z * z;
  const early =
    0.02222222222219674 + 0.0021164021172788224 * z + z2 * (0.00021164019995981073 + 0.00002137788001971349 * z);
  const late =
    0.00000216408045486576 + 2.2003609909830655e-7 * z + z2 * (2.1120677388082965e-8 + 3.0699854330506154e-9 * z);
  const quadratic = rHead * third;
  const rest = rTail * (r + rHead) * THIRD + z2 * (early + z2 * z2 * late);
  const cot = 1 - quadratic - rest;
  const cotHead = Math.fround(cot);
  const cotTail = 1 - cotHead - quadratic - rest;
  if (isOdd) return -divide(cotHead, cotTail, rHead, rTail);
  return divide(rHead, rTail, cotHead, cotTail);
}

/** The quotient of two sums, with hardly more than one rounding. `bottomHead` has at most 29 bits. */
function divide(topHead: number, topTail: number, bottomHead: number, bottomTail: number): number {
  const inverse = 1 / (bottomHead + bottomTail);
  const quotient = Math.fround(topHead * inverse);
  return quotient + (topHead - quotient * bottomHead + (topTail - quotient * bottomTail)) * inverse;
}

function ofReduced(kind: number, quadrant: number, head: number, tail: number): number {
  if (kind === TANGENT) return tanNearZero(head, tail, (quadrant & 1) === 1);
  const turned = quadrant + kind;
  return (1 - (turned & 2)) * ((turned & 1) === 0 ? sinNearZero(head, tail) : cosNearZero(head, tail));
}

function nearestInteger(x: number): number {
  return x + ROUNDER - ROUNDER;
}

/**
 * Payne and Hanek's reduction: a long multiplication of x by 2/π, in base 2^24. Columns above the units are whole turns,
 * and nine below them are enough. Digits have signs, so a fraction just short of a whole quadrant needs no complement.
 */
function ofHuge(kind: number, x: number): number {
  if (!Number.isFinite(x)) return NaN;
  // x = RADIX^place × an integer of four digits. The multiplication and shift divide by 24.
  const place = (Math.imul(((highWord(x) >> 20) & 0x7ff) + 5, 2731) >> 16) - 45;
  const whole = x * twoToThe(Math.imul(place, -24));
  const above2 = nearestInteger(whole * INVERSE_RADIX * INVERSE_RADIX);
  const below2 = whole - above2 * RADIX * RADIX;
  const digit3 = nearestInteger(above2 * INVERSE_RADIX);
  const digit2 = above2 - digit3 * RADIX;
  const digit1 = nearestInteger(below2 * INVERSE_RADIX);
  const digit0 = below2 - digit1 * RADIX;

  let column0 = 0;
  let column1 = 0;
  let column2 = 0;
  let fraction = 0;
  let fractionTail = 0;
  let quadrant = 0;
  for (let depth = 9; depth >= 0; depth--) {
    const index = place + depth - 1;
    const factor = index < 0 ? 0 : TWO_OVER_PI_DIGITS[index];
    const column = column0 + digit0 * factor;
    if (depth === 0) {
      quadrant = lowWord(column + ROUNDER);
      break;
    }
    const carry = nearestInteger(column * INVERSE_RADIX);
    column0 = column1 + digit1 * factor + carry;
    column1 = column2 + digit2 * factor;
    column2 = digit3 * factor;
    const digit = column - carry * RADIX;
    const sum = digit + fraction;
    fractionTail = (digit - sum + fraction + fractionTail) * INVERSE_RADIX;
    fraction = sum * INVERSE_RADIX;
  }

  const short = Math.fround(fraction);
  const product = short * HALF_PI_HEAD;
  const rest = short * HALF_PI_TAIL + (fraction - short + fractionTail) * HALF_PI;
  const head = product + rest;
  return ofReduced(kind, quadrant, head, product - head + rest);
}

function ofAngle(kind: number, x: number): number {
  const size = Math.abs(x);
  if (size < NEGLIGIBLE) return kind === COSINE ? 1 : x;
  if (!(size < HUGE_ANGLE)) return ofHuge(kind, x);
  const rounded = x * TWO_OVER_PI + ROUNDER;
  const quadrant = rounded - ROUNDER;
  const afterFirst = x - quadrant * HALF_PI_1;
  const second = quadrant * HALF_PI_2;
  const third = quadrant * HALF_PI_3;
  const afterSecond = afterFirst - second;
  const head = afterSecond - third;
  const tail = afterFirst - afterSecond - second + (afterSecond - head - third) - quadrant * HALF_PI_4;
  return ofReduced(kind, lowWord(rounded), head, tail);
}

export function sin(x: number): number {
  return ofAngle(SINE, x);
}

export function cos(x: number): number {
  return ofAngle(COSINE, x);
}

export function tan(x: number): number {
  return ofAngle(TANGENT, x);
}
