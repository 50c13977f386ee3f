import { build } from 'esbuild';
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

test('only a program that imports compile ships any of it, and none ships the plugin', async () => {
  async function foldersFor(...entries) {
    const contents = entries.map((entry) => `export * from '${entry}';`).join('');
    const { metafile } = await build({
      stdin: { contents, resolveDir: '.' },
      bundle: true,
      write: false,
      metafile: true,
    });
    const folders = Object.keys(metafile.inputs).map((file) => file.split('/').slice(0, 2).join('/'));
    return [...new Set(folders)].filter((folder) => /compile|plugin|node_modules/.test(folder));
  }
  expect(await foldersFor('flatarena', 'flatarena/simd', 'flatarena/math')).toEqual([]);
  expect(await foldersFor('flatarena/compile')).toEqual(['dist/compile']);
});
