// The tests that need no particular host, as one module for a bundler. Import probe-host.js before it.
import { expect, runTests, test } from 'vitest';

import.meta.glob(
  [
    '../{support,engine,kernels,encoding,types,arena,sentinels,algorithms,containers,simd,math}/**/*.test.ts',
    '!**/*.node.test.ts',
  ],
  { eager: true },
);

test('the control', () => {
  expect([{ value: 0 }]).toEqual([{ value: -0 }]);
});

export function runCoreSuite() {
  return { ...runTests(), wasm: !globalThis.HOST_REFUSES_WASM, eval: !globalThis.HOST_REFUSES_EVAL };
}
