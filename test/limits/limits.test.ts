import { expect, test } from 'vitest';
import { run } from '../helpers/processes.js';

const outcomeOf = (job, megabytes, ...flags) =>
  JSON.parse(
    run(process.execPath, [
      `--max-old-space-size=${megabytes}`,
      '--expose-gc',
      ...flags,
      'test/limits/program.js',
      job,
    ]),
  );

test.each(['deepest', 'widest', 'mostDoubled', 'nestedChildren'])('%s works in 512 MB', (job) => {
  expect(outcomeOf(job, 512)).toEqual({ result: true });
});

test.each([
  ['tooDeep', 'INVALID_ARGUMENT', /nesting must be at most 128/],
  ['tooDeepArray', 'INVALID_ARGUMENT', /nesting must be at most 128/],
  ['tooWide', 'INVALID_ARGUMENT', /fields.*at most 65536/],
  ['tooDoubled', 'INVALID_ARGUMENT', /fields.*at most 65536/],
  ['longName', 'INVALID_ARGUMENT', /a field of struct.*"missing"/],
  ['hugeValue', 'OUT_OF_MEMORY', /getAt/],
  ['hugeString', 'OUT_OF_MEMORY', /pieces/],
  ['hugeDump', 'INVALID_ARGUMENT', /the size/],
])('%s is refused in 48 MB, with a short message', (job, code, cause) => {
  const outcome = outcomeOf(job, 48);
  expect(outcome).toEqual({ code, message: expect.stringMatching(cause) });
  expect(outcome.message.length).toBeLessThan(700);
});

test('what an inner forEach removes takes no memory while the outer one runs', () => {
  expect(outcomeOf('nestedRemovals', 16)).toEqual({ result: 0 });
});

test('callbacks from ever new source text leave nothing behind', () => {
  // What the engine's background threads still hold would vary by more than the limit.
  expect(outcomeOf('newSources', 128, '--single-threaded').result).toBeLessThan(200);
});

test.each(['plain', 'debug'])('ten times the job runs about ten times the code (%s)', (mode) => {
  const { clearOneOfMany, control, ...jobs } = JSON.parse(
    run(process.execPath, ['--no-opt', 'test/limits/growth.js', mode]),
  );
  const growthOf = ([small, large]) => large / small;
  expect(growthOf(control)).toBeGreaterThan(90);
  expect(Object.keys(jobs).filter((name) => !(growthOf(jobs[name]) < 16))).toEqual([]);
  // One live record among 60,000.
  expect(clearOneOfMany[1]).toBeLessThan(300);
});
