import { readdirSync, readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import * as flat from 'flatarena';
import * as simd from 'flatarena/simd';
import * as testing from 'flatarena/testing';
import { expect, test } from 'vitest';
import { expectCode, take } from '../helpers/arenas.js';
import { callsOn, jobs } from './calls.js';
import { optional, options, rightValue, size, wrongValues } from './wrong-values.js';

const TESTING_PARAMETERS = [() => {}, options({ calls: optional(size(1)), warmUpMs: optional(size(0)) })];

async function tableFor(arenaOptions) {
  const arena = new flat.Arena(1 << 14, { ...arenaOptions, shared: true });
  const workers = await flat.Workers.start(arena, jobs, { threads: 1, spawn() {} });
  const inTesting = [testing, { measureGarbage: TESTING_PARAMETERS, findGarbage: TESTING_PARAMETERS }];
  return [new Uint8Array(arena.buffer, 0, 1 << 14), { ...callsOn(arena, workers), testing: inTesting }];
}

function call(owner, name, parameters) {
  if (name === 'root') return Reflect.set(owner, name, parameters[0]);
  return /^[A-Z]/.test(name) ? new owner[name](...parameters) : owner[name](...parameters);
}

/** What is wrong with how a call refuses, if anything. */
async function faultOf(bytes, action) {
  const before = bytes.slice();
  try {
    await action();
    return 'accepted';
  } catch (error) {
    if (!(error instanceof flat.ArenaError)) return String(error);
    return Buffer.compare(bytes, before) === 0 ? undefined : 'wrote before it refused';
  }
}

test.each([{ backend: 'wasm' }, { backend: 'js' }, { debug: true }])(
  'each wrong argument of each call gets an ArenaError, and changes no byte (%o)',
  async (arenaOptions) => {
    const faults = [];
    let tried = 0;
    for (const [ownerName, [, methods]] of Object.entries((await tableFor(arenaOptions))[1])) {
      for (const name of Object.keys(methods)) {
        const [bytes, table] = await tableFor({ ...arenaOptions });
        const [owner, { [name]: parameters }] = table[ownerName];
        const right = parameters.map(rightValue);
        for (const [place, parameter] of parameters.entries()) {
          for (const wrong of wrongValues(parameter)) {
            const fault = await faultOf(bytes, () => call(owner, name, right.with(place, wrong)));
            if (fault !== undefined) faults.push(`${ownerName} ${name} #${place} ${inspect(wrong)}: ${fault}`);
            tried++;
          }
        }
        // So the refusals above were for the one wrong argument.
        const refusal = await faultOf(bytes, () => call(owner, name, right));
        if (refusal !== 'accepted') faults.push(`${ownerName} ${name} refuses its right arguments`);
      }
    }
    expect(faults).toEqual([]);
    expect(tried).toBeGreaterThan(5000);
  },
);

test('the table has every export, and every method that the declarations show with a parameter', async () => {
  const [, table] = await tableFor({});
  const listed = Object.entries(table).flatMap(([owner, [, methods]]) =>
    Object.keys(methods).map((name) => `${owner} ${name}`),
  );
  const functions = (owner, exports) =>
    Object.keys(exports)
      .filter((name) => typeof exports[name] === 'function')
      .map((name) => `${owner} ${name}`);
  const owners = [
    ...Object.keys(flat),
    'Allocator',
    'StructType',
    'View',
    'StructView',
    'ArrayView',
    'Policy',
    'Program',
  ];
  const methods = readdirSync('dist', { recursive: true })
    .filter((name) => name.endsWith('.d.ts'))
    .flatMap((name) => [
      ...readFileSync(`dist/${name}`, 'utf8').matchAll(/^export (?:declare class|interface) (\w+).*?^}$/gms),
    ])
    .filter(([, owner]) => owners.includes(owner))
    .flatMap(([body, owner]) =>
      [
        ...body.matchAll(
          /^ {4}(static )?(?:readonly |set )?(?!constructor)(\w+)(?:<.*?>|: |: \{\s*)?\((?!\)|this: Columns)/gm,
        ),
      ].map(([, prefix = '', name]) => `${prefix}${owner} ${name}`),
    );
  expect(methods.length).toBeGreaterThan(110);
  const missing = [
    ...functions('', flat),
    ...functions('simd', simd),
    ...functions('testing', testing),
    ...methods,
  ].filter((name) => !listed.includes(name) && !listed.includes(`wrapped ${name}`));
  // These take no argument, refuse nothing, and have no public constructor.
  expect(missing.sort()).toEqual([' ArenaError', ' Workers', ' disableCodeGeneration']);
});

test('a wrong result of a callback leaves its element, and those after it, as they were', () => {
  const points = new flat.Arena(256).view(flat.struct({ x: flat.f32, y: flat.f32 }));
  const xs = points.fields.x;
  for (const write of [
    (first) => flat.generateN(xs, first, 3, (index) => (index === 1 ? '1' : 1)),
    (first) => flat.generateN(points, first, 3, (index) => ({ x: 1, y: index === 1 ? '0' : 0 })),
    (first) => flat.transform(xs, first, first + 24, first, (_, index) => (index === 1 ? undefined : 1)),
  ]) {
    const first = points.alloc(3);
    expectCode('INVALID_ARGUMENT', () => write(first));
    expect(take(xs, first, 3)).toEqual([1, 0, 0]);
  }
});
