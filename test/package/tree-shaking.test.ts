import { expect, test } from 'vitest';
import { minifiedBundles } from '../helpers/bundle-sizes.js';

test('what a program does not use stays out of its bundle', async () => {
  const { minimal, whole, 'whole, with vectorize': withSimd } = await minifiedBundles();
  const marks = [
    'StringTable',
    'TextWriter',
    'Vector',
    'Pool',
    'Columns',
    'HashMap',
    'new Heap',
    'StringMap',
    'PriorityQueue',
    'MessageRing',
    'new Span',
    'Workers',
    'radixSort',
    'strstr',
    'cHeader',
    'hexDump',
    'addScaledN',
    'parseDecimal',
    'bigEndian(f16)',
    'asNumber(',
    'the widths add up',
    'the very object',
    'packed lowers it',
  ];
  expect(marks.filter((mark) => !whole.includes(mark))).toEqual([]);
  expect(marks.filter((mark) => minimal.includes(mark))).toEqual([]);
  expect([minimal, whole, withSimd].map((code) => code.includes('powerOfTwo'))).toEqual([false, false, true]);
});
