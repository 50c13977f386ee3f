import { expect, test } from 'vitest';
import { run } from '../helpers/processes.js';

test('the session cache answers ten million requests, evicts, and never collects', () => {
  // The example throws for a wrong answer.
  expect(run(process.execPath, ['build/examples/sessions.js'])).toMatch(
    /^10000000 requests.*: \d{7} hits, \d{7} evictions.*\n0 collections\n$/,
  );
});
