// The totals of each name: counting a body into them, and reporting them. Neither makes garbage.
import { type Arena, HashMap, StringTable, type TextWriter } from 'flatarena';
import { createParser, Fault, MAX_NAME_BYTES, Sample, Totals } from './parser.js';

const REASONS: Readonly<Record<number, string>> = {
  [Fault.Form]: 'expected a name, a space and a value, in UTF-8',
  [Fault.Value]: 'the value must be one decimal number such as -1.5, within ±1e290, followed by LF or CRLF',
  [Fault.LongName]: `the name is longer than ${MAX_NAME_BYTES} bytes`,
  [Fault.Encoding]: 'the name is not UTF-8',
};

/** The shortest line takes four bytes. */
const sampleBytes = (bodyBytes: number): number => Math.ceil(bodyBytes / 4) * Sample.size;

/** The arena that a request needs: its body, and a sample for each line. */
export function requestBytes(maxBodyBytes: number): number {
  return maxBodyBytes + Sample.align + sampleBytes(maxBodyBytes + 1);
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
  const newNames = new StringTable(arena, limits);
  const totals = new HashMap(arena.view(Totals), maxNames);
  const total = totals.view.cursor();
  const { ingest, outcome } = createParser(arena, { names, newNames, totals });

  return {
    /** Counts every line of the body in [first, last) and returns how many, or else counts none and says why. */
    ingest(request: Arena, first: number, last: number): number | Refusal {
      const count = ingest(first, last, request.allocUnsafe(sampleBytes(last - first + 1)));
      if (outcome.fault === Fault.None) return count;
      return outcome.fault === Fault.TooManyNames
        ? { status: 507, reason: `the server holds at most ${maxNames} names, and has ${names.size}` }
        : { status: 400, reason: `line ${outcome.line}: ${REASONS[outcome.fault]}` };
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
