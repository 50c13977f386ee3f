// Each program passed on the release that it names, and must compile and pass on every later one. If one fails, mend
// the library. Add a program with each release, and never edit one.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { run } from '../helpers/processes.js';

const DIGESTS = {
  'frame.ts': '15773254ae950dd1',
  'image.ts': 'db4eb72642be713c',
  'levels.ts': 'bc256fdec0206a1e',
  'lockstep.ts': 'c4f8eb27e6eed1ec',
  'quickload.ts': '4b63f1d3ea25b936',
  'restart.ts': '5dd6b39de8437159',
  'subclasses.ts': '8ee3e968a6f1ab3b',
};

const digestOf = (name) =>
  createHash('sha256')
    .update(readFileSync(`test/released/programs/${name}`, 'utf8').replaceAll('\r', ''))
    .digest('hex')
    .slice(0, 16);

beforeAll(() => void run(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'test/released']));

test('no program has been edited or removed', () => {
  const names = readdirSync('test/released/programs');
  expect(Object.fromEntries(names.map((name) => [name, digestOf(name)]))).toEqual(DIGESTS);
});

test.each(Object.keys(DIGESTS))('%s still works', (name) => {
  expect(run(process.execPath, ['--import', 'flatarena/register', `build/released/${name.replace(/ts$/, 'js')}`])).toBe(
    'ok\n',
  );
});
