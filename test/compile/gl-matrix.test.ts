// Code that was not written for compile: vitest.config.ts gives gl-matrix to the plugin's `include`.
import { readFileSync } from 'node:fs';
import * as math from 'flatarena/math';
import { mat4, quat, vec3 } from 'gl-matrix/esm/index.js';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { randomInts } from '../helpers/arenas.js';
import { setUpOf } from './evaluate.js';
import { expectSame } from './same.js';

/** These make a typed array or a string, use one outside the arena, are random, or take a callback or an object. */
const LEFT_OUT = {
  vec3: 'clone create forEach fromValues random str',
  quat: 'clone create fromValues random rotationTo setAxes sqlerp str',
  mat4: 'clone create fromQuat2 fromValues getRotation perspectiveFromFieldOfView str',
};

// Compiled code has the functions of flatarena/math, so the JavaScript is given them too.
const originals = Object.getOwnPropertyDescriptors(Math);
beforeAll(() => void Object.assign(Math, math));
afterAll(() => void Object.defineProperties(Math, originals));

/** The text of each argument, by the types in the function's comment. */
function argumentsOf(module, { length, name }) {
  const source = [module, 'vec4'].map((each) => readFileSync(`node_modules/gl-matrix/esm/${each}.js`, 'utf8')).join('');
  const comment = source.split(`export function ${name}(`)[0].split('/**').at(-1);
  const types = [...comment.matchAll(/@param +\{(.*?)\}/g)].map(([, type]) => type);
  return Array.from({ length }, (_, at) => (/number/i.test(types[at]) ? `numbers[${at}]` : `arrays[${at}]`));
}

const cases = Object.entries({ vec3, quat, mat4 }).flatMap(([module, functions]) =>
  Object.entries(functions)
    .filter(([name]) => !LEFT_OUT[module].split(' ').includes(name))
    .map(([name, original]) => ({ module, name, original })),
);

test('all else is covered', () => expect(cases.length).toBe(119));

test.each(cases)('$module $name equals its own results', ({ module, name, original }) => {
  const setUp = setUpOf(`'use flatarena';
    function setUp(original, arrays, numbers) {
      return () => {
        const result = original(${argumentsOf(module, original)});
        return typeof result === 'object' ? result !== null : result;
      };
    }`);
  expectSame((arena) => {
    const next = randomInts(name.length);
    const arrays = Array.from({ length: 6 }, (_, at) => arena.typedArray(at % 2 ? Float64Array : Float32Array, 16));
    const numbers = arena.typedArray(Float64Array, 17);
    // Engines differ in the bits of a NaN, so the numbers are compared, and then replaced before the bytes are.
    const refill = () =>
      [...arrays, numbers].flatMap((array) => {
        const before = [...array];
        for (const at of array.keys()) array[at] = next() % 8 === 0 ? 0 : next() / 2 ** 31 - 1;
        return before;
      });
    refill();
    return [setUp(original, arrays, numbers), refill];
  }, Array(12).fill([]));
});
