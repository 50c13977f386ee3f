import type { FloatCell } from '../engine/floats.js';
import { Ascii } from './ascii.js';
import { formatFixed, NUMERAL_END, numeral, putDigits, putSign } from './format-number.js';
import { findShortest, shortest } from './shortest-digits.js';

/** `String` gives an exponent to a number with more digits than this before the point, or more zeros after it. */
const MAX_WHOLE_DIGITS = 21;
const MAX_LEADING_ZEROS = 5;
/** Where the digits end until their place is known. */
const DRAFT_END = 32;

/** Copies [first, end) of the draft to just before `target`, and returns its start there. */
function putDraft(first: number, end: number, target: number): number {
  const text = numeral;
  let at = target;
  for (let source = end - 1; source >= first; source--) text[--at] = text[source];
  return at;
}

function putMark(mark: Ascii, end: number): number {
  numeral[end - 1] = mark;
  return end - 1;
}

function putMagnitude(): number {
  const { high, low, power } = shortest;
  const first = putDigits(high, 0, putDigits(low, high === 0 ? 0 : 8, DRAFT_END));
  const wholeDigits = DRAFT_END - first + power;
  let end = DRAFT_END;
  while (numeral[end - 1] === Ascii.Zero) end--;

  let at = NUMERAL_END;
  let point = first + wholeDigits;
  if (wholeDigits > MAX_WHOLE_DIGITS || wholeDigits < -MAX_LEADING_ZEROS) {
    at = putDigits(Math.abs(wholeDigits - 1), 1, at);
    at = putMark(Ascii.SmallE, putMark(wholeDigits > 0 ? Ascii.Plus : Ascii.Minus, at));
    point = first + 1;
  }
  if (point >= end) return putDraft(first, end, putDigits(0, point - end, at));
  if (point > first) return putDraft(first, point, putMark(Ascii.Point, putDraft(point, end, at)));
  return putMark(Ascii.Zero, putMark(Ascii.Point, putDigits(0, first - point, putDraft(first, end, at))));
}

/** Writes a number into `numeral` as `String` does. Returns the start. */
export function formatShortest(cell: FloatCell): number {
  if (Number.isSafeInteger(cell.value) || !Number.isFinite(cell.value)) return formatFixed(cell, 0);
  findShortest(cell);
  return putSign(cell, putMagnitude());
}
