// Not in the core suite, which also runs on single files that hold every entry.
import * as math from 'flatarena/math';
import { expect, test } from 'vitest';
import { NAMES } from './samples.js';

test('the entry has these functions and no others', () => {
  expect(Object.keys(math).sort()).toEqual([...NAMES].sort());
});
