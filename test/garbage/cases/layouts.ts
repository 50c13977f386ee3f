import * as flat from 'flatarena';
import { layouts } from '../../../bench/suites/layouts.js';

const { aligned, array, asNumber, bigEndian, bits, chars, f16, f32, i64, struct, u16, u32, u64, union } = flat;

export function layoutCases(arena, state) {
  const Value = union({ real: f32, whole: u32 });
  const Record = struct({
    flags: bits(u32, { kind: 1, level: 31 }),
    wire: bigEndian(struct({ head: bits(u16, { low: 3, high: 13 }), time: asNumber(i64), half: f16 })),
    time: asNumber(u64),
    half: f16,
    halves: array(aligned(f16, 4), 2),
    value: Value,
    name: chars(4, { encoding: 'utf16le' }),
  });
  const records = arena.view(Record);
  const [first, scratch, cursor] = [records.alloc(8), records.alloc(8), records.cursor()];
  const last = records.at(first, 8);
  const { flags, half, halves, time, value } = records.fields;
  const { level } = flags.fields;
  const times = new flat.Vector(arena.view(asNumber(u64)), 4);
  const [numbers, real] = [new Float64Array(8).fill(1.7e15), { real: 0.1 }];
  const record = {
    flags: { kind: 1, level: 5 },
    wire: { head: { low: 1, high: 2 }, time: -1.7e15, half: 0.1 },
    time: 1.7e15,
    half: 0.1,
    halves: [0.1, 0.2],
    value: real,
    name: '€',
  };
  const signed = arena.view(struct({ left: flat.i24, steps: bits(flat.i32, { x: 10, y: 10 }) }));
  const [samples, sample, triples, floats] = [arena.alloc(32), signed.cursor(), arena.view(flat.i24), arena.view(f32)];
  const isOdd = (_, index) => index % 2 === 1;
  const steps = Object.entries(layouts).map(([name, make]) => [name, make(arena.backend).flatarena]);

  return {
    ...Object.fromEntries(steps),
    'layouts through a cursor'() {
      cursor.seek(first);
      cursor.wire.time = -cursor.time - cursor.wire.head.high;
      cursor.wire.half = cursor.halves.get(1) + state[0];
      cursor.value.real = cursor.value.whole * 0.1;
    },
    'layouts through get and set'() {
      time.set(first, time.get(first) + 1);
      half.set(first, half.get(first) * 0.5 + 0.1);
    },
    'i24 and signed bits'() {
      sample.seek(samples);
      sample.left = sample.steps.x - sample.left;
      sample.steps.x--;
      flat.convertPcmN(triples, samples, 9, first, floats);
      flat.convertPcmN(floats, first, 9, samples, triples);
    },
    'an element of f16': () => halves.setAt(first, 1, halves.getAt(first, 0) + 0.1),
    'setting whole records and unions'() {
      records.set(first, record);
      value.set(first, real);
    },
    'asNumber in a container'() {
      times.push(numbers[0] + 1);
      numbers[1] = times.pop();
    },
    'algorithms on bit fields, f16 and asNumber'() {
      flat.fillN(level, first, 8, 77);
      flat.copyN(level, first, 4, scratch);
      flat.copyIf(level, first, last, scratch, isOdd);
      flat.reverse(level, first, last);
      flat.copyIn(time, numbers, first);
      flat.iota(half, first, last, 0.1);
      flat.radixSort(half, first, last, scratch);
      flat.sort(time, first, last);
      flat.find(time, first, last, 5);
    },
  };
}
