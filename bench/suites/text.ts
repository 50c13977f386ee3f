import {
  Arena,
  allocString,
  parseDecimal,
  readString,
  StringTable,
  strchr,
  strcmp,
  strstr,
  TextWriter,
  writeString,
} from 'flatarena';
import { type Backend, batchFor, type Row, randomWords, type Suite } from '../row.js';

const HEADERS =
  'host user-agent accept accept-encoding accept-language content-type content-length cookie referer authorization cache-control connection x-request-id if-none-match origin x-forwarded-for'.split(
    ' ',
  );
/** native.cpp has the same text. */
const PROSE = 'the quick brown fox jumps over the lazy dog and runs on through the field '.repeat(56).slice(0, 4090);

function findBytesRow(backend: Backend): Row {
  const table = new StringTable(new Arena(4096, { backend }), { maxStrings: 64, maxBytes: 1024 });
  const map = new Map(HEADERS.map((name) => [name, table.intern(name)]));
  const request = Buffer.from(HEADERS.join(''));
  const ends = [0, ...HEADERS.map((_, index) => HEADERS.slice(0, index + 1).join('').length)];
  const totals = [0, 0];
  return {
    operations: 1024,
    flatarena() {
      let total = 0;
      for (let call = 0; call < 1024; call++) total += table.findBytes(request, ends[call & 15], ends[(call & 15) + 1]);
      totals[0] = total;
    },
    peers: [
      {
        name: 'Buffer.toString, Map.get',
        run() {
          let total = 0;
          for (let call = 0; call < 1024; call++)
            total += map.get(request.toString('latin1', ends[call & 15], ends[(call & 15) + 1])) ?? 0;
          totals[1] = total;
        },
      },
    ],
    agree: () => totals,
    reset: () => totals.fill(0),
  };
}

function writeRow(backend: Backend): Row {
  const arena = new Arena(64, { backend });
  const p = arena.alloc(64);
  const buffer = Buffer.alloc(64);
  return {
    operations: 1024,
    flatarena() {
      for (let call = 0; call < 1024; call++) writeString(arena, p, 64, HEADERS[call & 15]);
    },
    peers: [
      {
        name: 'Buffer.write',
        run() {
          for (let call = 0; call < 1024; call++) buffer[buffer.write(HEADERS[call & 15])] = 0;
        },
      },
    ],
    agree: () => [readString(arena, p), buffer.toString('utf8', 0, buffer.indexOf(0))],
    reset() {
      writeString(arena, p, 64, '');
      buffer.fill(0);
    },
  };
}

function readRow(backend: Backend, size: number): Row {
  const text = PROSE.padEnd(size, '.').slice(0, size);
  const arena = new Arena(8192, { backend });
  const p = allocString(arena, text);
  const buffer = Buffer.from(`${text}\0`);
  const batch = batchFor(size * 4);
  const texts = ['', ''];
  return {
    operations: batch,
    flatarena() {
      for (let call = 0; call < batch; call++) texts[0] = readString(arena, p);
    },
    peers: [
      {
        name: 'Buffer.toString, length known',
        run() {
          for (let call = 0; call < batch; call++) texts[1] = buffer.toString('utf8', 0, size);
        },
      },
    ],
    agree: () => texts,
    reset: () => texts.fill(''),
  };
}

function scanRow(backend: Backend, name: 'strcmp' | 'strchr' | 'strstr'): Row {
  const arena = new Arena(1 << 16, { backend });
  const [text, other] = [`${PROSE}tiger!`, `${PROSE}tiger?`];
  const [a, b, needle] = [text, other, 'tiger'].map((each) => {
    arena.alloc(0, 16);
    return allocString(arena, each);
  });
  const [bufferA, bufferB, bufferNeedle] = [text, other, 'tiger'].map((each) => Buffer.from(each));
  const results = [0, 0];
  const scans: Record<typeof name, [() => number, string, () => number]> = {
    strcmp: [() => Math.sign(strcmp(arena, a, b)), 'Buffer.compare', () => bufferA.compare(bufferB)],
    strchr: [() => strchr(arena, a, 33) - a, 'Buffer.indexOf', () => bufferA.indexOf(33)],
    strstr: [() => strstr(arena, a, needle) - a, 'Buffer.indexOf', () => bufferA.indexOf(bufferNeedle)],
  };
  const [own, peerName, peer] = scans[name];
  const batchOf = (scan: () => number, slot: number) => () => {
    for (let call = 0; call < 256; call++) results[slot] = scan();
  };
  return {
    operations: 256,
    native: `${name} 4096`,
    flatarena: batchOf(own, 0),
    peers: [{ name: `${peerName}, length known`, run: batchOf(peer, 1) }],
    agree: () => results,
    reset: () => results.fill(0),
  };
}

function metricsRow(backend: Backend): Row {
  const writer = new TextWriter(new Arena(1 << 16, { backend }), 32_000);
  const buffer = Buffer.alloc(32_000);
  let length = 0;
  return {
    operations: 256,
    flatarena() {
      writer.clear();
      for (let line = 0; line < 256; line++) {
        writer
          .text('http_seconds{header="')
          .text(HEADERS[line & 15])
          .text('"} ')
          .fixed(line * 1.37, 3)
          .text(' ')
          .integer(1_797_000_000_000 + line)
          .text('\n');
      }
    },
    peers: [
      {
        name: 'template string, Buffer.write',
        run() {
          length = 0;
          for (let line = 0; line < 256; line++) {
            length += buffer.write(
              `http_seconds{header="${HEADERS[line & 15]}"} ${(line * 1.37).toFixed(3)} ${1_797_000_000_000 + line}\n`,
              length,
            );
          }
        },
      },
    ],
    agree: () => [writer.toString(), buffer.toString('utf8', 0, length)],
    reset: () => buffer.fill(0),
  };
}

/** There are too many for the engine's cache of the strings of numbers. */
function shortestRow(backend: Backend, values: Float64Array): Row {
  const writer = new TextWriter(new Arena(1 << 22, { backend }), 25 * values.length);
  const buffer = Buffer.alloc(writer.capacity);
  let length = 0;
  return {
    operations: values.length,
    flatarena() {
      writer.clear();
      for (let index = 0; index < values.length; index++) writer.number(values[index]);
    },
    peers: [
      {
        name: 'String, Buffer.write',
        run() {
          length = 0;
          for (let index = 0; index < values.length; index++)
            length += buffer.write(String(values[index]), length, 'latin1');
        },
      },
    ],
    agree: () => [writer.toString(), buffer.toString('latin1', 0, length)],
    reset: () => buffer.fill(0),
  };
}

function parseRow(backend: Backend, numeral: (index: number) => string): Row {
  const arena = new Arena(1 << 16, { backend });
  const texts = Array.from({ length: 256 }, (_, index) => numeral(index));
  const starts = [...texts, ''].map((text) => allocString(arena, text));
  const buffer = Buffer.from(arena.buffer);
  const totals = new Float64Array(2);
  return {
    operations: 256,
    flatarena() {
      totals[0] = 0;
      for (let index = 0; index < 256; index++) totals[0] += parseDecimal(arena, starts[index], starts[index + 1] - 1);
    },
    peers: [
      {
        name: 'Buffer.toString, Number',
        run() {
          totals[1] = 0;
          for (let index = 0; index < 256; index++)
            totals[1] += Number(buffer.toString('latin1', starts[index], starts[index + 1] - 1));
        },
      },
    ],
    agree: () => [...totals],
    reset: () => totals.fill(0),
  };
}

export const text: Suite = {
  'findBytes, header names': findBytesRow,
  'writeString, header names': writeRow,
  'readString, 16 B': (backend) => readRow(backend, 16),
  'readString, 4 KiB': (backend) => readRow(backend, 4096),
  'strcmp, 4 KiB': (backend) => scanRow(backend, 'strcmp'),
  'strchr, 4 KiB': (backend) => scanRow(backend, 'strchr'),
  'strstr, 4 KiB': (backend) => scanRow(backend, 'strstr'),
  'TextWriter, a metrics line': metricsRow,
  'TextWriter.number, random bits': (backend) => shortestRow(backend, new Float64Array(randomWords(100_000).buffer)),
  'TextWriter.number, two decimals': (backend) =>
    shortestRow(
      backend,
      Float64Array.from(randomWords(50_000), (word) => (word % 1e6) / 100),
    ),
  'parseDecimal, 6 digits': (backend) => parseRow(backend, (index) => (100 + index * 1.37).toFixed(3)),
  'parseDecimal, 17 digits': (backend) => parseRow(backend, (index) => (1 + index / 7).toFixed(16)),
};
