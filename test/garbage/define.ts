import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { LOADERS, run } from '../helpers/processes.js';

const LEAKY = 'test/garbage/leaky-program.ts';
/** With its compiler in the background, V8 inlines differently from run to run, and a test must not. */
const FLAGS = ['--no-concurrent-recompilation', ...LOADERS];

const outputOf = (node, ...parameters) => JSON.parse(run(node, [...FLAGS, ...parameters]));

function defineGroups(node, groups) {
  test.each(groups)('%s make no garbage, and the controls do (%s)', (group, backend, least) => {
    const { hot, controls } = outputOf(node, 'test/garbage/measure.ts', group, backend);
    expect(Object.keys(hot).length).toBeGreaterThan(least);
    expect(Object.entries(hot).filter(([, garbage]) => garbage !== 0)).toEqual([]);
    expect(Object.values(controls).map((bytes) => bytes > 0)).toEqual([true, true, true]);
  });
}

/** The garbage tests that take seconds, each in a process of this Node. */
export function defineQuickGarbageTests(node) {
  defineGroups(node, [['repeated calls', 'js', 10]]);

  test('a program makes no garbage for its elements from the first call, and a hand-written loop does', () => {
    // With so much room for young objects, no collection hides any. Nothing is optimised, as at the start.
    const flags = [
      '--min-semi-space-size=256',
      '--max-semi-space-size=256',
      '--no-opt',
      '--no-maglev',
      '--no-sparkplug',
    ];
    const { byHand, vectorized } = JSON.parse(run(node, [...flags, 'test/garbage/first-calls.js']));
    // The interpreter takes a few hundred bytes for a call, however many elements that has.
    expect(vectorized).toBeLessThan(0.5);
    expect(byHand).toBeGreaterThan(8);
  });
}

/** The others. */
export function defineLongGarbageTests(node) {
  defineGroups(node, [
    ['calls', 'wasm', 70],
    ['calls', 'js', 70],
    ['cursors', 'wasm', 40],
    ['cursors without code generation', 'js', 5],
  ]);

  test('compiled code makes no garbage for its elements from the first call, and none at all once its caller is warm', () => {
    const { control, firstCalls, warm } = JSON.parse(
      run(node, [
        '--expose-gc',
        '--min-semi-space-size=256',
        '--max-semi-space-size=256',
        ...LOADERS,
        'test/garbage/compiled.ts',
      ]),
    );
    expect(firstCalls.compiled).toBeLessThan(2);
    expect(firstCalls.plain).toBeGreaterThan(8);
    expect(Object.entries(warm).filter(([, bytes]) => bytes !== 0)).toEqual([]);
    expect([Object.keys(warm).length, control > 0]).toEqual([5, true]);
  });

  test('findGarbage names the functions that allocate, and no others', () => {
    const lines = readFileSync(LEAKY, 'utf8').split('\n');
    const siteOf = (name) => ({
      name,
      file: resolve(LEAKY),
      line: 1 + lines.findIndex((line) => line.includes(name) && line.includes('/* allocates */')),
      bytes: expect.any(Number),
    });
    const { clean, frame, growing, seldom } = outputOf(node, LEAKY);
    expect(clean).toEqual({ bytes: 0, sites: [] });
    expect(seldom.sites).toEqual([siteOf('seldom')]);
    expect(growing).toBeGreaterThan(0);
    expect(seldom.bytes).toBeGreaterThan(0);
    expect(frame.sites.filter(({ bytes }) => bytes > 1)).toEqual([siteOf('remember'), siteOf('copyRecord')]);
    expect((frame.sites[0].bytes + frame.sites[1].bytes) / frame.bytes).toBeCloseTo(1, 0);
  });
}
