// Checks and counts lines of "name value". This is the server's hot path, and is compiled.
'use flatarena';

import {
  type Arena,
  f64,
  forEachN,
  type HashMap,
  memchr,
  NULL,
  type Offset,
  parseDecimal,
  ptr,
  type StringTable,
  struct,
} from 'flatarena';
import { compile } from 'flatarena/compile';

export const MAX_NAME_BYTES = 100;
/** Keeps every sum finite: at 2⁵⁴ times this, one more value no longer changes it. */
const MAX_VALUE = 1e290;
const LINE_FEED = 10;
const SPACE = 32;

/** `name` is `NULL` until a new name, which lies at `start` in the request, has been interned. */
export const Sample = struct({ value: f64, name: ptr, start: ptr });
export const Totals = struct({ count: f64, sum: f64, min: f64, max: f64 });

export enum Fault {
  None,
  Form,
  Value,
  LongName,
  Encoding,
  TooManyNames,
}

export interface Tables {
  readonly names: StringTable;
  /** The names that the current request would add. */
  readonly newNames: StringTable;
  readonly totals: HashMap<typeof Totals>;
}

/** `arena` must be the parent of every request's arena, so that its views reach their bytes. */
export function createParser(arena: Arena, { names, newNames, totals }: Tables) {
  const total = totals.view.cursor();
  const samples = arena.view(Sample);
  const sample = samples.cursor();
  const bytes = new Uint8Array(arena.buffer);
  /** What was wrong with the last body, and where. */
  const outcome = { fault: Fault.None, line: 0 };

  const isBlank = (at: number): boolean => bytes[at] === SPACE || bytes[at] === 9 || bytes[at] === 13;

  /** Where the name that starts at `first` ends: at the first space or control character. */
  function nameEnd(first: number, last: number): number {
    let at = first;
    while (at < last && bytes[at] > SPACE) at++;
    return at;
  }

  function isUtf8(first: number, last: number): boolean {
    for (let at = first; at < last; ) {
      const size = bytes[at] < 0x80 ? 1 : Math.clz32(~bytes[at] << 24);
      let scalar = bytes[at++] & (0xff >> size);
      if (size === 1 && bytes[at - 1] < 0x80) continue;
      if (size < 2 || size > 4 || at + size - 1 > last) return false;
      for (let rest = 1; rest < size; rest++) {
        if (bytes[at] >> 6 !== 2) return false;
        scalar = (scalar << 6) | (bytes[at++] & 0x3f);
      }
      const least = [0x80, 0x800, 0x10000][size - 2];
      if (scalar < least || scalar > 0x10ffff || (scalar >= 0xd800 && scalar < 0xe000)) return false;
    }
    return true;
  }

  function noteNewName(first: number, last: number): Fault {
    if (last - first > MAX_NAME_BYTES) return Fault.LongName;
    if (!isUtf8(first, last)) return Fault.Encoding;
    if (newNames.tryInternBytes(bytes, first, last) === NULL || names.size + newNames.size > names.maxStrings)
      outcome.fault = Fault.TooManyNames;
    return Fault.None;
  }

  /** Fills the sample at `p` from a trimmed line. */
  function parseLine(first: number, last: number, p: Offset<typeof Sample>): Fault {
    const end = nameEnd(first, last);
    let digits = end;
    while (digits < last && isBlank(digits)) digits++;
    if (end === first || digits === end) return Fault.Form;
    sample.seek(p);
    sample.value = parseDecimal(arena, digits, last);
    if (!(Math.abs(sample.value) <= MAX_VALUE)) return Fault.Value;
    sample.name = names.findBytes(bytes, first, end);
    sample.start = first;
    return sample.name === NULL ? noteNewName(first, end) : Fault.None;
  }

  function addSample(p: Offset<typeof Sample>): void {
    sample.seek(p);
    sample.name ||= names.internBytes(bytes, sample.start, nameEnd(sample.start, bytes.length));
    total.seek(totals.ensure(sample.name));
    if (total.count === 0 || sample.value < total.min) total.min = sample.value;
    if (total.count === 0 || sample.value > total.max) total.max = sample.value;
    total.sum += sample.value;
    total.count++;
  }

  /** Counts every line in [first, last) and returns how many, or else counts none and leaves a fault. */
  function ingest(first: number, last: number, firstSample: Offset<typeof Sample>): number {
    const hasMark =
      last - first >= 3 && bytes[first] === 0xef && bytes[first + 1] === 0xbb && bytes[first + 2] === 0xbf;
    let parsed = 0;
    if (newNames.size > 0) newNames.clear();
    outcome.fault = Fault.None;
    outcome.line = 1;
    for (let at = hasMark ? first + 3 : first; at < last; outcome.line++) {
      const lineFeed = memchr(arena, at, LINE_FEED, last - at);
      const next = lineFeed < 0 ? last : lineFeed + 1;
      let end = lineFeed < 0 ? last : lineFeed;
      while (at < end && isBlank(at)) at++;
      while (at < end && isBlank(end - 1)) end--;
      const fault = at < end ? parseLine(at, end, samples.at(firstSample, parsed++)) : Fault.None;
      if (fault !== Fault.None) {
        outcome.fault = fault;
        return 0;
      }
      at = next;
    }
    if (outcome.fault === Fault.None) forEachN(samples, firstSample, parsed, addSample);
    return parsed;
  }

  return { ingest: compile(arena, ingest), outcome };
}
