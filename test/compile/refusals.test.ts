// biome-ignore-all lint: these programs are wrong on purpose.
'use flatarena';

import { readFileSync } from 'node:fs';
import { Arena, array, chars, f32, forEachN, Pool, readString, struct, u64, union } from 'flatarena';
import { compile } from 'flatarena/compile';
import { expect, test } from 'vitest';
import { errorOf, expectCode } from '../helpers/arenas.js';
import { run } from '../helpers/processes.js';
import { setUpOf } from './evaluate.js';
import { change } from './modules/unmarked.js';
import { newArena } from './same.js';

const FILE = 'test/compile/refusals.test.ts';
const LINES = readFileSync(FILE, 'utf8').split('\n');

const arena = newArena();
const Thing = struct({ x: f32, name: chars(4), id: u64, list: array(f32, 2), at: struct({ x: f32 }) });
const [things, floats] = [arena.view(Thing), arena.view(f32)];
const [thing, stranger] = [things.cursor(), newArena().view(Thing).cursor()];
const strangers = newArena().view(f32);
const words = arena.view(union({ x: f32 }));
const [block, outside, longs] = [
  arena.typedArray(Float32Array, 4),
  new Float32Array(4),
  arena.typedArray(BigInt64Array, 1),
];
const sameBytes = new Uint8Array(block.buffer, block.byteOffset, 2);
const pool = new Pool(floats, 4);
const state = { level: 0, mode: 'saw', other: {}, frozen: Object.freeze({ x: 1 }) };
const [many, tooLong] = [Array.from({ length: 600 }, () => ({ x: 0, y: 0 })), Array(2000).fill(0)];
const map = new Map();
const unnamed = Math[['ac', 'osh'].join('')];
let unset;
class Computed {
  [state.level] = 1;
}
class Replacing {
  constructor() {
    return {};
  }
}
const [heir, sparse, data] = [Object.create(state), Array(2), new DataView(arena.buffer)];
const accessed = Object.defineProperty([0, 1], 0, { get: () => 1 });
// biome-ignore format: its line is the place of a refusal
const mixin = (Base) => class extends Base { #n = 1; read() { return this.#n; } };
const twice = new (mixin(mixin(class {})))();
class First {
  x = 1;
}
class Again extends First {
  x;
}
class Early {
  constructor(x = this.y) {}
}
const descend = (v) => (v.x > 0 ? descend({ x: v.x - 1 }) : 0);

/** The line of each program ends in a comment with the text of its refusal. */
const PROGRAMS = [
  () => change(), // change is not from a marked module … 'use flatarena'
  () => new Pool(floats, 1).size, // a new Pool is made within the call … make it in set-up
  () => readString(arena, 64).length, // what readString returns can only be logged or thrown … in set-up
  () => forEachN(strangers, 64, 1, () => {}), // forEachN takes a callback, and does not compile here: strangers belongs to another arena … the arena that compile is given
  () => pool.forEach(change), // Pool.forEach takes a callback, and does not compile here: change is not from a marked module … 'use flatarena'
  () => pool.forEach(() => Math.random()), // Math.random does not compile … a seeded generator
  () => map.get(1), // map.get is built in or bound … outside the compiled function
  () => outside[0], // the Float32Array outside lies outside the arena … arena.typedArray(Float32Array, 4)
  () => longs[0], // longs is a BigInt64Array … asNumber
  () => new Float32Array(3)[0], // a new Float32Array is made within the call … arena.typedArray
  () => block.slice(1)[0], // slice of a typed array does not compile … use an index
  () => block.set(sameBytes), // set converts between typed arrays on the same bytes … third array
  () => stranger.x, // the cursor stranger belongs to another arena … the arena that compile is given
  () => strangers.get(64), // the view strangers belongs to another arena … the arena that compile is given
  () => void thing.name, // a value of chars(4) is no number … outside the compiled function
  () => void thing.id, // a value of u64 is no number … asNumber(u64)
  () => thing.y, // the cursor has no field y … name a field
  () => thing.list[0], // an array's cursor is not an array … get(index)
  () => thing.at.seek(64), // a nested cursor follows the one that holds it … seek that one
  () => words.get(64).x, // this takes a whole union { x } … through a cursor
  async () => await 1, // an async function does not compile … await outside
  (x) => `${x}` === '1', // a string that is built can only be logged or thrown … a numeric enum
  (x) => ('n' + x).length, // a string that is built can only be logged or thrown … a numeric enum
  () => state.mode * 2, // a string is used as a number … only numbers and booleans
  () => state.mode == 1, // == would convert a string … use ===
  () => void (state.mode = 'sine'), // state.mode is assigned to, but only numbers and booleans from set-up can change … an enum of numbers
  () => void (state.other = { x: 1 }), // state.other is assigned to … copy the numbers
  () => void (state.other = state), // state.other is assigned to … change an index
  () => void heir.level++, // heir.level is assigned to … a field of its own
  () => void (state.frozen.x = 2), // state.frozen.x is assigned to … a field that can change
  () => void (unset = 1), // unset is assigned to … give it a number in set-up
  () => void (state.level = true), // state.level is a number, and is given a boolean … numbers
  (x) => void [[]].forEach((all) => x && (all[0] = 1)), // an array grows in a branch or a loop … full length
  (x) => state[x], // a property of state is chosen as the program runs … make the table an array
  () => many.forEach((each) => (each.x += each.y)), // is one more than the 1024 numbers … typed arrays or records
  (x) => tooLong[x], // tooLong has 2000 elements … in the arena
  () => [1].map((x) => x)[0], // map of an array does not compile … write a loop
  () => new Array(4)[0], // a new Array is made within the call … [0, 0, 0]
  () => [1].indexOf(1, 1), // a search of an array starts at an index … write a loop
  () => void [1].fill(1, 1), // a part of a plain array is filled … write a loop
  () => sparse.forEach(() => {}), // sparse has holes … all its elements
  (x) => accessed[x], // accessed[0] is an accessor … plain elements
  () => data.getInt8(0), // a DataView does not compile … a view or a cursor
  () => void { [Symbol.iterator]: 1 }, // a symbol does not compile … use a name
  () => twice.read(), // @const mixin@ #n belongs to a mixin that is applied twice … apply it once
  () => void new Again(), // @class Again@ the field x is declared again with no value … declare
  () => void new Early(), // @constructor(x = this@ this in a constructor's parameters does not compile … in the body
  (x) => {
    const box = {};
    if (x) box.x = 1;
    return { ...box }.x; // is spread, but its keys are not fixed … name each property
  },
  (x) => {
    const box = {};
    if (x) box.toString = 1; // toString hides an inherited one, but only on some condition … all its fields
  },
  (x) => {
    let last = null;
    const down = (n) => {
      last = { n }; // a recursion keeps an object that is made within the call in a variable outside it … keep its numbers
      if (n > 0) down(n - 1);
    };
    down(x);
  },
  () => late, // late has no value yet … call compile last
  () => Math.random(), // Math.random does not compile … seeded generator
  (x) => unnamed(x), // no marked module names acosh … write Math.acosh
  (x) => Math.hypot(x, x, x, x, x), // hypot is given more than 4 numbers … nest two calls
  () => ({ x: 1 }), // the function returns an object that is made within the call … return a number
  (...all) => all[0], // the function takes any count of arguments … name each
  () => 1n > 0, // a bigint does not compile … asNumber
  () => void /x/, // a regular expression does not compile … outside
  () => 'x' in state, // the operator in does not compile … instanceof
  () => delete state.level, // delete does not compile … outside
  () => void class {}, // a class that is declared within the call does not compile … declare it outside
  () => void new Computed(), // @[state.level]@ a field with a computed name does not compile … name it
  () => void new Replacing(), // a constructor returns another object … use a function
  () => void [...map], // map is iterated, but is no plain array … use an array
  () => state.level(), // a number is called, but is no function … call a function
  (x) => descend({ x }), // @const descend@ calls nest more than 100 deep here … pass numbers
  () => {
    // biome-ignore format: its line is the place of a refusal
    try {} finally {} // try does not compile … put it around the call
  },
  () => {
    for (const key in state); // for…in does not compile … for…of
  },
  function* () {}, // a generator does not compile … callback
  (x) => {
    let list = null;
    while (x-- > 0) list = { next: list }; // objects that are made in a loop are kept in one another … keep its numbers
  },
  (x) => {
    let last = () => 0;
    while (x-- > 0) last = () => x; // a function that is made in a loop is kept past its turn … keep its numbers
  },
];

const EXPECTED = LINES.flatMap((text, index) => {
  const [, elsewhere, cause, wayOut] = /^  .* \/\/ (?:@(.*)@ )?(.+) … (.+)$/.exec(text) ?? [];
  const line = 1 + (elsewhere ? LINES.findIndex((each) => each.includes(elsewhere)) : index);
  return cause ? [{ line, cause, wayOut }] : [];
});
const messages = PROGRAMS.map((program) =>
  errorOf(() => {
    compile(arena, program);
    throw new Error(`${program} compiles`);
  }),
);
const late = 1;

test.each(EXPECTED.map((each, index) => ({ ...each, error: messages[index] })))(
  '$cause',
  ({ cause, error, line, wayOut }) => {
    const [head, place, ...rest] = error.message.split(/\n+/);
    expect([error.code, head, EXPECTED.length]).toEqual([
      'UNSUPPORTED',
      'compile: one place does not compile',
      PROGRAMS.length,
    ]);
    expect(place).toMatch(new RegExp(`^${FILE}:${line}:\\d+: `));
    expect(place).toContain(cause);
    expect(rest.at(-1)).toMatch(/^ {2}way out: /);
    expect(rest.at(-1)).toContain(wayOut);
  },
);

test('all places are reported at once, each with the calls that led there, and none that only follows from another', () => {
  const setUp = setUpOf(`'use flatarena';
function setUp() {
  class Voice {
    noise() { const x = Math.random(); return x.y + x; }
  }
  const voice = new Voice();
  const mix = () => voice.noise() + voice.noise();
  return () => {
    if (mix() > /x/) { try {} catch {} }
  };
}`);
  expect(errorOf(() => compile(arena, setUp())).message).toBe(`compile: 3 places do not compile

program.js:4:30: Math.random does not compile
  in Voice.noise, called at program.js:7:27
  in mix, called at program.js:9:9
  way out: write a seeded generator, such as xorshift, on a field

program.js:9:17: a regular expression does not compile
  way out: do this outside the compiled function

program.js:9:24: try does not compile
  way out: put it around the call of the compiled function`);
});

test('a program past the stated size is refused', () => {
  const helpers = Array.from({ length: 30 }, (_, at) => `const f${at + 1} = (v) => { f${at}(v); f${at}(v); };`);
  const setUp = setUpOf(
    `'use flatarena'; function setUp() { const f0 = (v) => { v.x++; }; ${helpers.join('')} return () => f30({ x: 0 }); }`,
  );
  expectCode(
    'UNSUPPORTED',
    () => compile(arena, setUp()),
    /grown past 200000 operations here.*way out: compile it in parts/s,
  );
});

test("a parent's bytes are outside a child", () => {
  const child = arena.child(64);
  expectCode('UNSUPPORTED', () => compile(child, () => block[0] + thing.x), /lies outside the arena/);
  expectCode('UNSUPPORTED', () => compile(child, () => thing.x), /belongs to another arena/);
});

test('a function that is not marked, and a process without the plugin', () => {
  expectCode('UNSUPPORTED', () => compile(arena, change), /not from a marked module.*'use flatarena'.*backend: 'js'/);
  const script = `'use flatarena';
    try { require('flatarena/compile').compile(new (require('flatarena').Arena)(64), () => 1); } catch (error) { console.log(error.message); }`;
  expect(run(process.execPath, ['-e', script])).toMatch(/no module has been through the plugin.*flatarena\/register/);
});
