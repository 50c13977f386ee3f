import { expect, test } from 'vitest';
import { runScript } from '../support/processes.js';

// What V8 inlines depends on the timing of its background compiler. An allocation in the library fails every time.
test.each(['wasm', 'js'])('hot calls make no garbage, and the controls do (%s)', { retry: 2 }, (backend) => {
  const { hot, controls } = JSON.parse(runScript('test/garbage/measure.ts', [backend]));
  expect(Object.keys(hot).length).toBeGreaterThan(20);
  expect(Object.entries(hot).filter(([, bytes]) => bytes !== 0)).toEqual([]);
  for (const bytes of Object.values(controls)) expect(bytes).toBeGreaterThan(11);
});
