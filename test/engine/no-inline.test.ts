import { noInline } from 'flatarena';
import { expect, test } from 'vitest';
import { expectCode } from '../helpers/arenas.js';

test('noInline passes six arguments and the result, and refuses more', () => {
  expect(noInline((a, b, c, d, e, f = 'f') => [a, b, c, d, e, f].join(''))(1, 2, 3, 4, 5)).toBe('12345f');
  expectCode('INVALID_ARGUMENT', () => noInline((_a, _b, _c, _d, _e, _f, g) => g), /at most 6/);
  expectCode('INVALID_ARGUMENT', () => noInline('text'));
});
