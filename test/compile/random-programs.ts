// Seeded programs over the whole subset, as the text of a marked module.
import { randomInts } from '../helpers/arenas.js';

const CONSTANTS =
  '0 0 (-0) 1 1 (-1) 2 3 4 7 8 31 32 0.5 (-2.5) 0.1 255 65536 2147483647 2147483648 (-2147483648) 4294967295 4294967296 9007199254740991 9007199254740992 1e21 NaN Infinity (-Infinity)'.split(
    ' ',
  );
const OPERATORS = '+ + - - * * / % % & & | ^ << >> >>>'.split(' ');
const COMPARISONS = '< <= > >= === !=='.split(' ');
const FIELDS =
  'i8 u8 i16 u16 i32 u32 f32 f64 half wide signed flags.low flags.high big.i16 big.u32 big.f32 big.f64 big.wide at.x'.split(
    ' ',
  );

/** What each program has around it. The typed arrays, the cursors and the views share their bytes. */
const SET_UP = `
  const { array, asNumber, bigEndian, bits, bool, Columns, forEachN, generateN, struct } = flat;
  const { i8, u8, i16, u16, i32, u32, i64, u64, f16, f32, f64 } = flat;
  const Point = struct({ x: f32, y: i16 });
  const Record = struct({
    i8, u8, i16, u16, i32, u32, f32, f64, half: f16, wide: asNumber(u64), signed: asNumber(i64), on: bool,
    flags: bits(u16, { low: 3, high: 11 }), big: bigEndian(struct({ i16, u32, f32, f64, wide: asNumber(i64) })),
    at: Point, list: array(i16, 4), path: array(Point, 2),
  });
  const records = arena.view(Record), points = arena.view(Point), first = records.alloc(4);
  const one = records.cursor(), other = records.cursor();
  const row = new Columns(arena, struct({ id: u32, at: Point }), 4).cursor();
  const ints = new Int32Array(arena.buffer, first, 8), floats = new Float32Array(arena.buffer, first + 8, 8);
  const bytes = new Uint8ClampedArray(arena.buffer, first, 8), doubles = arena.typedArray(Float64Array, 8);
  one.seek(first);
  other.seek(first);
  row.seek(1);
  class Vec {
    constructor(x, y) { this.x = x; this.y = y; }
    plus(v) { return new Vec(this.x + v.x, this.y + v.y); }
    grow(by) { this.x += by; return this; }
  }
  class Unit {
    level = 1;
    isOn = false;
    #count = 0;
    taps = [1, 2, 3, 4];
    line = arena.typedArray(Int16Array, 8);
    get count() { return this.#count; }
    set count(value) { this.#count = value | 0; }
    step(x) { this.#count++; return (this.level += x); }
  }
  class Other extends Unit { step(x) { return this.isOn ? super.step(-x) : x; } }
  const units = [new Unit(), new Other(), new Unit(), new Unit(), new Unit(), new Other(), new Unit(), new Unit()];
  const table = [0.5, 1, -3, 4, 1e10, 6, 7, 8];
  let total = 0;
  // Engines differ in the bits of a NaN, which another typed array would show.
  const stored = (x) => (x === x ? x : 1);
  const state = () => [total, ...table, ...units.flatMap((unit) => [unit.level, unit.isOn, unit.count, ...unit.taps]),
    ...[one, other].map((cursor) => cursor.list.get(0) + cursor.i8), row.id];
`;

export function randomProgram(seed) {
  const next = randomInts(seed);
  const below = (count) => next() % count;
  const pick = (list) => list[below(list.length)];
  const oneOf = (...makers) => pick(makers)();
  let names = 0;
  const helpers = [];
  let scope = { numbers: [], mutable: [], vectors: [], units: [], labels: [], inLoop: false };
  const within = (changes, write) => {
    const outer = scope;
    scope = {
      ...outer,
      ...Object.fromEntries(
        Object.entries(changes).map(([key, more]) => [key, Array.isArray(more) ? [...outer[key], ...more] : more]),
      ),
    };
    const text = write();
    scope = outer;
    return text;
  };
  const declare = (kinds) => {
    const name = `v${names++}`;
    scope = { ...scope, ...Object.fromEntries(kinds.map((kind) => [kind, [...scope[kind], name]])) };
    return name;
  };

  const index = (depth, size) => (below(3) ? `${number(depth - 1)} & ${size - 1}` : `${below(size)}`);
  const loose = (depth, size) => (below(25) ? `(${index(depth, size)})` : number(depth - 1));
  const offset = (depth) =>
    below(25) ? `first + (${index(depth, 4)}) * records.stride` : `first + ${number(depth - 1)}`;
  const cursor = (depth) => (below(4) ? pick(['one', 'other']) : `(${test(depth - 1)} ? one : other)`);
  const unit = (depth) => (scope.units.length && below(4) ? pick(scope.units) : `units[${index(depth, 8)}]`);
  const vector = (depth) =>
    depth <= 0 || below(2)
      ? scope.vectors.length
        ? pick(scope.vectors)
        : 'new Vec(1, 2)'
      : oneOf(
          () => `new Vec(${number(depth - 1)}, ${number(depth - 1)})`,
          () => `${vector(depth - 1)}.plus(${vector(depth - 1)})`,
          () => `${vector(depth - 1)}.grow(${number(depth - 1)})`,
          () => `(${test(depth - 1)} ? ${vector(depth - 1)} : ${vector(depth - 1)})`,
        );
  const variable = (depth) =>
    oneOf(
      ...Array(5).fill(() => pick(scope.mutable)),
      () => 'total',
      () => `${unit(depth)}.${pick(['level', 'level', 'count', `taps[${index(depth, 4)}]`])}`,
      () => `table[${index(depth, 8)}]`,
      () => `${vector(depth - 1)}.${pick(['x', 'y'])}`,
      () => `${pick(['ints', 'bytes', `${unit(depth)}.line`])}[${index(depth, 8)}]`,
    );
  const inArena = (depth) =>
    oneOf(
      () => `${cursor(depth)}.${pick(FIELDS.filter((name) => below(6) === 0 || !/wide|signed/.test(name)))}`,
      () => `${cursor(depth)}.path.at(${loose(depth, 2)}).${pick(['x', 'y'])}`,
      () => pick(['row.id', 'row.at.x']),
      () => `${pick(['floats', 'doubles'])}[${index(depth, 8)}]`,
    );

  function test(depth) {
    if (depth <= 0) return `(${number(0)} ${pick(COMPARISONS)} ${number(0)})`;
    return oneOf(
      ...Array(5).fill(() => `(${number(depth - 1)} ${pick(COMPARISONS)} ${number(depth - 1)})`),
      () => `(${test(depth - 1)} ${pick(['&&', '||'])} ${test(depth - 1)})`,
      () =>
        `!${oneOf(
          () => number(depth - 1),
          () => test(depth - 1),
        )}`,
      () => `Number.${pick(['isNaN', 'isInteger', 'isFinite'])}(${number(depth - 1)})`,
      () =>
        oneOf(
          () => `${unit(depth)}.isOn`,
          () => `${cursor(depth)}.on`,
        ),
      () =>
        oneOf(
          () => `(${vector(depth - 1)} === ${vector(depth - 1)})`,
          () => `(${unit(depth)} !== ${unit(depth)})`,
        ),
    );
  }

  function number(depth) {
    if (depth <= 0 || below(6) === 0) return below(3) ? pick(scope.numbers) : pick(CONSTANTS);
    const inner = () => number(depth - 1);
    return oneOf(
      ...Array(9).fill(() => `(${inner()} ${pick(OPERATORS)} ${inner()})`),
      () => `(${inner()} ${pick(['| 0', '>>> 0', '& 255', '>> 20', '% 5', '** 2'])})`,
      () => `(${pick(['-', '~', '+'])} ${inner()})`,
      () => `Math.${pick('abs floor ceil trunc round sign sqrt fround clz32'.split(' '))}(${inner()})`,
      () => `Math.${pick(['min', 'max', 'imul'])}(${inner()}, ${inner()})`,
      () => (below(4) ? `(+${test(depth - 1)})` : `${pick(['sin', 'exp', 'atan'])}(${inner()})`),
      () => `(${test(depth - 1)} ? ${inner()} : ${inner()})`,
      () => `(${inner()} ${pick(['&&', '||'])} ${inner()})`,
      () => variable(depth),
      () => inArena(depth),
      () =>
        oneOf(
          () => `(${variable(depth)} ${pick(['=', '+=', '-=', '*=', '^=', '||='])} ${inner()})`,
          () => `(${variable(depth)}++)`,
          () => `(--${variable(depth)})`,
        ),
      () =>
        oneOf(
          () => `${unit(depth)}.step(${inner()})`,
          () => `${cursor(depth)}.list.get(${loose(depth, 4)})`,
        ),
      () =>
        oneOf(
          () => `records.fields.${pick(['i16', 'u32', 'f32', 'half'])}.get(${offset(depth)})`,
          () => `points.get(${offset(depth)}).y`,
          () => `[${inner()}, ${inner()}][${index(depth, 2)}]`,
        ),
      () => (helpers.length ? `${pick(helpers)}(${inner()}, ${inner()})` : inner()),
      () => `((x) => ${within({ numbers: ['x'] }, inner)})(${inner()})`,
    );
  }

  function loop(depth) {
    const [name, label] = [`v${names++}`, `label${names}`];
    const body = (changes) => within({ ...changes, labels: [label], inLoop: true }, () => block(depth - 1));
    const counted = () => body({ numbers: [name] });
    return oneOf(
      () => `${label}: for (let ${name} = ${below(2)}; ${name} < ${below(6)}; ${name}++) ${counted()}`,
      () =>
        `${label}: for (let ${name} = ${pick(['0', '-3', '2147483645', '4294967293', '0.5'])}, end = ${name} + (${index(2, 8)}); ${name} < end; ${name} += ${pick(['1', '2'])}) ${counted()}`,
      () => `{ let ${name} = ${index(2, 4)}; ${label}: while (${name}-- > 0) ${counted()} }`,
      () => `{ let ${name} = 0; ${label}: do ${counted()} while (++${name} < (${index(2, 4)})); }`,
      () => `${label}: for (const ${name} of units) ${body({ units: [name] })}`,
      () => `${label}: for (const ${name} of ${pick(['ints', `${unit(1)}.taps`])}) ${counted()}`,
      () =>
        `forEachN(records, ${offset(2)}, ${pick(['1', '1', '-1', loose(2, 2)])}, (p, ${name}) => { one.seek(p); ${inFunction({ numbers: [name] }, depth - 1)} });`,
    );
  }

  function inFunction(changes, depth) {
    const outer = scope;
    scope = { ...scope, labels: [], inLoop: false };
    const text = within(changes, () => block(depth));
    scope = outer;
    return text;
  }

  function statement(depth) {
    const value = () => number(3);
    const declared = (make, kinds, keyword) => {
      const text = make();
      return `${keyword} ${declare(kinds)} = ${text};`;
    };
    const simple = [
      ...Array(3).fill(() => declared(value, ['numbers', 'mutable'], 'let')),
      () => declared(() => `${value()} ${pick(['| 0', '& 15', '>>> 0', ''])}`, ['numbers'], 'const'),
      () => declared(() => vector(2), ['vectors'], 'let'),
      () => declared(() => unit(2), ['units'], 'let'),
      ...Array(5).fill(() => `${variable(2)} ${pick(['=', '+=', '+=', '*=', '%=', '|='])} ${value()};`),
      () => (scope.vectors.length ? `${pick(scope.vectors)} = ${vector(3)};` : `${unit(2)}.isOn = ${test(2)};`),
      () => `${inArena(2)} = stored(${value()});`,
      () =>
        oneOf(
          () => `${pick(['one', 'other'])}.seek(${offset(2)});`,
          () => `row.seek(${loose(2, 4)});`,
          () => `${cursor(2)}.on = ${value()};`,
        ),
      () =>
        oneOf(
          () => `${cursor(2)}.list.set(${loose(2, 4)}, ${value()});`,
          () => `points.set(${offset(2)}, { x: stored(${value()}), y: ${value()} });`,
          () => `generateN(records.fields.u16, ${offset(2)}, 1, (x) => ${value()});`,
        ),
      () =>
        oneOf(
          () => `ints.fill(${value()}, ${number(1)}, ${number(1)});`,
          () => `bytes.copyWithin(${number(1)}, ${number(1)}, ${number(1)});`,
          () => `${unit(1)}.line.set([${value()}, 2], ${loose(2, 4)});`,
        ),
      () => `[${pick(scope.mutable)}, ${pick(scope.mutable)}] = [${value()}, ${value()}];`,
      () =>
        `if (${test(2)}) ${scope.inLoop && below(4) ? `${pick(['break', 'continue'])} ${below(2) ? pick(scope.labels) : ''};` : below(5) ? `return ${value()};` : `throw new RangeError(\`at \${${value()}}\`);`}`,
    ];
    if (depth <= 0 || below(3)) return oneOf(...simple);
    return oneOf(
      () => `if (${test(3)}) ${block(depth - 1)}`,
      () => `if (${test(2)}) ${block(depth - 1)} else ${block(depth - 1)}`,
      () =>
        `switch (${index(2, 4)}) { case 0: ${block(depth - 1)} case ${number(1)}: ${block(depth - 1)} break; default: ${block(depth - 1)} }`,
      ...Array(3).fill(() => loop(depth)),
    );
  }

  const statements = (depth, count) => Array.from({ length: count }, () => statement(depth)).join('\n');
  function block(depth) {
    return within({}, () => `{\n${statements(depth, 1 + below(3))}\n}`);
  }
  const body = (depth, count) =>
    within({ numbers: ['a', 'b'], mutable: ['a', 'b'] }, () => `${statements(depth, count)}\nreturn ${number(3)};`);

  const declarations = Array.from({ length: below(3) }, (_, at) => {
    const recursion = below(2) ? '' : `if (depth < 2) a += helper${at}(b, a, depth + 1);`;
    const text = `function helper${at}(a, b, depth = 0) {\n${recursion}\n${body(1, 2)}\n}`;
    helpers.push(`helper${at}`);
    return text;
  });
  return `'use flatarena';
    function setUp(arena, flat, { sin, exp, atan }) {${SET_UP}${declarations.join('\n')}
    return [(a, b) => {\n${body(3, 3 + below(6))}\n}, state];
    }`;
}
