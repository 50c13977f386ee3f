import { expect, test } from 'vitest';
import { inlinedBy } from './inlined.js';

test('V8 inlines a function, also through a plain wrapper, but not through noInline', () => {
  expect(inlinedBy(process.execPath)).toEqual(['direct', 'wrapped']);
});
