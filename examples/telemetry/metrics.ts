// Parses and aggregates lines of "name value". Counting makes no garbage for a name that is known.
import {
  type Arena,
  compareString,
  f64,
  forEachN,
  HashMap,
  memchr,
  NULL,
  type Offset,
  parseDecimal,
  ptr,
  readString,
  StringTable,
  struct,
  type TextWriter,
} from 'flatarena';

const MAX_NAME_BYTES = 100;
/** Keeps every sum finite: at 2⁵⁴ times this, one more value no longer changes it. */
const MAX_VALUE = 1e290;
const LINE_FEED = 10;
const SPACE = 32;

/** `name` is `NULL` until a new name, which lies at `start` in the request, has been interned. */
const Sample = struct({ value: f64, name: ptr, start: ptr });
const Totals = struct({ count: f64, sum: f64, min: f64, max: f64 });

/** The arena that a request needs: its body, and a sample for each line, of which the shortest takes four bytes. */
export function requestBytes(maxBodyBytes: number): number {
  return maxBodyBytes + (Math.ceil(maxBodyBytes / 4) + 1) * Sample.size;
}

export function metricsBytes(maxNames: number): number {
  return 1024 + maxNames * (2 * (MAX_NAME_BYTES + 40) + Totals.size + 32);
}

export interface Refusal {
  readonly status: 400 | 507;
  readonly reason: string;
}

/** `arena` must be the parent of every request's arena, so that its views reach their bytes. */
export function createMetrics(arena: Arena, maxNames: number) {
  const limits = { maxStrings: maxNames, maxBytes: maxNames * (MAX_NAME_BYTES + 1) };
  const names = new StringTable(arena, limits);
  /** The names that the current request would add. */
  const newNames = new StringTable(arena, limits);
  const totals = new HashMap(arena.view(Totals), maxNames);
  const total = totals.view.cursor();
  const samples = arena.view(Sample);
  const sample = samples.cursor();
  const bytes = new Uint8Array(arena.buffer);
  let hasTooManyNames = false;

  const isBlank = (at: number): boolean => bytes[at] === SPACE || bytes[at] === 9 || bytes[at] === 13;

  /** Where the name that starts at `first` ends: at the first space or control character. */
  function nameEnd(first: number, last: number): number {
    let at = first;
    while (at < last && bytes[at] > SPACE) at++;
    return at;
  }

  function noteNewName(first: number, last: number): string | undefined {
    if (last - first > MAX_NAME_BYTES) return `the name is longer than ${MAX_NAME_BYTES} bytes`;
    if (compareString(arena, first, readString(arena, first, last - first), last - first) !== 0)
      return 'the name is not UTF-8';
    hasTooManyNames ||= newNames.tryInternBytes(bytes, first, last) === NULL || names.size + newNames.size > maxNames;
    return undefined;
  }

  /** Fills the sample at `p` from a trimmed line, or returns what is wrong with it. */
  function parseLine(first: number, last: number, p: Offset<typeof Sample>): string | undefined {
    const end = nameEnd(first, last);
    let digits = end;
    while (digits < last && isBlank(digits)) digits++;
    if (end === first || digits === end) return 'expected a name, a space and a value, in UTF-8';
    sample.seek(p);
    sample.value = parseDecimal(arena, digits, last);
    if (!(Math.abs(sample.value) <= MAX_VALUE))
      return 'the value must be one decimal number such as -1.5, within ±1e290, followed by LF or CRLF';
    sample.name = names.findBytes(bytes, first, end);
    sample.start = first;
    return sample.name === NULL ? noteNewName(first, end) : undefined;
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

  return {
    /** Counts every line of the body in [first, last) and returns how many, or else counts none and says why. */
    ingest(request: Arena, first: number, last: number): number | Refusal {
      const hasMark =
        last - first >= 3 && bytes[first] === 0xef && bytes[first + 1] === 0xbb && bytes[first + 2] === 0xbf;
      const firstSample = request.allocUnsafe(0);
      let parsed = 0;
      if (newNames.size > 0) newNames.clear();
      hasTooManyNames = false;
      for (let at = hasMark ? first + 3 : first, line = 1; at < last; line++) {
        const lineFeed = memchr(arena, at, LINE_FEED, last - at);
        const next = lineFeed < 0 ? last : lineFeed + 1;
        let end = lineFeed < 0 ? last : lineFeed;
        while (at < end && isBlank(at)) at++;
        while (at < end && isBlank(end - 1)) end--;
        if (at < end) {
          const fault = parseLine(at, end, request.allocUnsafe(Sample.size));
          if (fault !== undefined) return { status: 400, reason: `line ${line}: ${fault}` };
          parsed++;
        }
        at = next;
      }
      if (hasTooManyNames)
        return { status: 507, reason: `the server holds at most ${maxNames} names, and has ${names.size}` };
      forEachN(samples, firstSample, parsed, addSample);
      return parsed;
    },

    /** Writes a JSON array of the totals. */
    report(writer: TextWriter): void {
      let separator = '[\n';
      totals.forEach((p, key) => {
        total.seek(p);
        writer.text(separator).text('{"name":').jsonCString(arena, key).text(',"count":').integer(total.count);
        writer.text(',"sum":').number(total.sum);
        writer.text(',"min":').number(total.min);
        writer.text(',"max":').number(total.max).text('}');
        separator = ',\n';
      });
      writer.text(totals.size === 0 ? '[]\n' : '\n]\n');
    },
  };
}
