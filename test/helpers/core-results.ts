import { expect } from 'vitest';

/** The whole core suite must have run, with nothing failing but its control and the tests of these titles. */
export function expectCorePassed(result, allows = { wasm: true, eval: true }, failing: string[] = []) {
  const failures = [...failing, 'the control'].map((title) => expect.stringContaining(`${title}: `));
  expect(result).toMatchObject({ ...allows, failures });
  expect(result.count).toBeGreaterThan(allows.wasm ? 450 : 230);
}
