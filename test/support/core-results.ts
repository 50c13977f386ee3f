import { expect } from 'vitest';

/** The whole core suite must have run, with nothing failing but its control. */
export function expectCorePassed(result, allows = { wasm: true, eval: true }) {
  expect(result).toMatchObject({ ...allows, failures: [expect.stringMatching(/^the control: /)] });
  expect(result.count).toBeGreaterThan(allows.wasm ? 450 : 230);
}
