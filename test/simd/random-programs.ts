// Seeded random programs over random structs, and a plain scalar model of what they do.
import { array, bigEndian, bool, f32, f64, i8, i16, i32, struct, u8, u16, u32 } from 'flatarena';
import { randomInts, range } from '../helpers/arenas.js';

export const TYPES = { f32, f64, i32, u32 };
const NUMBERS = Object.keys(TYPES);
const isFloat = (type) => type[0] === 'f';
const SCALARS = [
  ...[
    [f32, 'Float32', 'f32'],
    [f64, 'Float64', 'f64'],
    [i32, 'Int32', 'i32'],
    [u32, 'Uint32', 'u32'],
    [i16, 'Int16', 'i32'],
    [u16, 'Uint16', 'i32'],
  ].flatMap(([type, method, value]) => [
    { type, method, value, little: true },
    { type: bigEndian(type), method, value, little: false },
  ]),
  { type: i8, method: 'Int8', value: 'i32' },
  { type: u8, method: 'Uint8', value: 'i32' },
  { type: bool, method: 'Uint8', value: 'mask' },
];
const EDGES = {
  float: [
    0,
    -0,
    1,
    -1,
    0.5,
    -2.5,
    3,
    1e-40,
    5e-324,
    2 ** 31,
    -(2 ** 31) - 1,
    2 ** 32,
    2 ** 24 + 1,
    3e38,
    1e300,
    Number.NaN,
    Number.POSITIVE_INFINITY,
    Number.NEGATIVE_INFINITY,
  ],
  integer: [0, 1, -1, 2, 7, 31, 32, 255, -128, 65_535, 2 ** 24 + 1, 2 ** 31 - 1, -(2 ** 31), 2 ** 32 - 1],
};

const ROUND = { f32: Math.fround, f64: (x) => x, i32: (x) => x | 0, u32: (x) => x >>> 0, mask: Boolean };
const saturated = (x, type) =>
  ROUND[type](type === 'u32' ? Math.min(Math.max(x, 0), 2 ** 32 - 1) : Math.min(Math.max(x, -(2 ** 31)), 2 ** 31 - 1));

/** By method: the types that it takes, and its scalar form. The result is rounded to the type afterwards. */
const METHODS = {
  add: [NUMBERS, (a, b) => a + b],
  sub: [NUMBERS, (a, b) => a - b],
  mul: [NUMBERS, (a, b, _, type) => (isFloat(type) ? a * b : Math.imul(a, b))],
  div: [NUMBERS, (a, b, _, type) => (isFloat(type) ? a / b : saturated(a / b, type))],
  min: [NUMBERS, (a, b) => Math.min(a, b)],
  max: [NUMBERS, (a, b) => Math.max(a, b)],
  clamp: [NUMBERS, (a, b, c) => Math.min(Math.max(a, b), c)],
  neg: [NUMBERS, (a) => -a],
  abs: [NUMBERS, Math.abs],
  floor: [NUMBERS, Math.floor],
  ceil: [NUMBERS, Math.ceil],
  trunc: [NUMBERS, Math.trunc],
  round: [NUMBERS, Math.round],
  sqrt: [['f32', 'f64'], Math.sqrt],
  lt: [NUMBERS, (a, b) => a < b],
  le: [NUMBERS, (a, b) => a <= b],
  gt: [NUMBERS, (a, b) => a > b],
  ge: [NUMBERS, (a, b) => a >= b],
  eq: [NUMBERS, (a, b) => a === b],
  ne: [NUMBERS, (a, b) => a !== b],
  and: [['i32', 'u32', 'mask'], (a, b) => a & b],
  or: [['i32', 'u32', 'mask'], (a, b) => a | b],
  xor: [['i32', 'u32', 'mask'], (a, b) => a ^ b],
  not: [['i32', 'u32', 'mask'], (a, _b, _c, type) => (type === 'mask' ? !a : ~a)],
  shl: [['i32', 'u32'], (a, b) => a << b],
  shr: [['i32', 'u32'], (a, b, _, type) => (type === 'u32' ? a >>> b : a >> b)],
};
const POLYNOMIALS = ['sin', 'cos', 'exp'];

export function randomTools(seed) {
  const next = randomInts(Math.imul(seed + 1, 0x9e3779b1));
  const below = (count) => (next() >>> 4) % count;
  const pick = (items) => items[below(items.length)];
  const numberOf = (type) => {
    if (type === 'mask') return below(2) === 0;
    if (below(2) === 0) return pick(isFloat(type) ? EDGES.float : EDGES.integer);
    return isFloat(type) ? (below(20_001) - 10_000) / 97 : next() >> below(32);
  };
  return { next, below, pick, numberOf };
}

/** A struct, and each of its numbers with its path and offset. Half of them hold only plain words, as most real ones do. */
export function randomStruct({ below, pick }) {
  const scalars = below(2) === 0 ? SCALARS : [SCALARS[0], SCALARS[0], SCALARS[4], SCALARS[6]];
  const member = (depth) => {
    const form = depth < 2 ? below(10) : 9;
    if (form === 0) return record(depth + 1);
    if (form > 1) {
      const scalar = pick(scalars);
      return { type: scalar.type, leaves: [{ ...scalar, path: [], offset: 0 }] };
    }
    const [{ leaves, type }, length] = [member(depth + 1), 1 + below(4)];
    const at = (index) =>
      leaves.map((leaf) => ({ ...leaf, path: [index, ...leaf.path], offset: leaf.offset + index * type.size }));
    return { type: array(type, length), leaves: range(0, length).flatMap(at) };
  };
  const record = (depth) => {
    const members = range(0, 1 + below(depth === 0 ? 10 : 4)).map((index) => [`f${index}`, member(depth)]);
    const type = struct(Object.fromEntries(members.map(([name, each]) => [name, each.type])), {
      packed: below(4) === 0,
    });
    const leaves = members.flatMap(([name, each]) =>
      each.leaves.map((leaf) => ({ ...leaf, path: [name, ...leaf.path], offset: leaf.offset + type.offsetOf(name) })),
    );
    return { type, leaves };
  };
  return record(0);
}

/** A program as `describe`, for `vectorize`, and `run`, which does the same to one element whose numbers lie at `addressOf`. */
export function randomProgram(tools, leaves, withPolynomials) {
  const { below, numberOf, pick } = tools;
  const args = Object.fromEntries([...NUMBERS, 'mask'].map((type) => [type, numberOf(type)]));
  // Each node computes from the nodes before it: as an expression, and as a number.
  const nodes = [
    { type: 'i32', describe: (_, { index }) => index, run: (_, { index }) => index },
    ...Object.keys(args).map((type) => ({
      type,
      describe: (_, given) => given.args[type],
      run: () => ROUND[type](args[type]),
    })),
    ...leaves.map((leaf) => ({
      type: leaf.value,
      describe: (_, { element }) => leaf.path.reduce((holder, key) => holder[key], element),
      run: (_, { addressOf, data }) => data[`get${leaf.method}`](addressOf(leaf), leaf.little),
    })),
  ];
  const nodeOf = (type) => {
    const candidates = range(0, nodes.length).filter((index) => nodes[index].type === type);
    const index = candidates[Math.max(below(candidates.length), below(candidates.length))];
    return (values) => values[index];
  };
  const operandOf = (type) => {
    const constant = numberOf(type);
    return below(4) === 0 ? () => constant : nodeOf(type);
  };
  for (let left = below(40); left > 0; left--) {
    const name = pick([
      ...Object.keys(METHODS),
      'to',
      'to',
      'to',
      'select',
      'select',
      'add',
      'mul',
      ...(withPolynomials ? POLYNOMIALS : []),
    ]);
    const type = pick(METHODS[name]?.[0] ?? (POLYNOMIALS.includes(name) ? ['f32', 'f64'] : [...NUMBERS, 'mask']));
    const [a, b, c, mask, to] = [nodeOf(type), operandOf(type), operandOf(type), nodeOf('mask'), pick(NUMBERS)];
    if (name === 'to') {
      const run = (values) => (isFloat(type) && !isFloat(to) ? saturated(a(values), to) : Number(a(values)));
      nodes.push({ type: to, describe: (values) => a(values).to(TYPES[to]), run });
    } else if (name === 'select') {
      nodes.push({
        type,
        describe: (values) => mask(values).select(b(values), a(values)),
        run: (values) => (mask(values) ? b : a)(values),
      });
    } else {
      nodes.push({
        type: /^(l[te]|g[te]|eq|ne)$/.test(name) ? 'mask' : type,
        describe: (values) => a(values)[name](b(values), c(values)),
        run: (values) => METHODS[name][1](a(values), ROUND[type](b(values)), ROUND[type](c(values)), type),
      });
    }
  }
  const share = 1 + below(4);
  const stores = leaves
    .filter((_, index) => index === leaves.length - 1 || below(4) < share)
    .map((leaf) => [leaf, operandOf(leaf.value)]);

  function describe(element, given, index) {
    const values = [];
    for (const node of nodes) values.push(node.describe(values, { element, args: given, index }));
    const result = {};
    for (const [{ path }, operand] of stores)
      path.slice(0, -1).reduce((holder, key) => (holder[key] ??= {}), result)[path.at(-1)] = operand(values);
    return result;
  }

  function run(data, addressOf, index) {
    const values = [];
    for (const node of nodes) values.push(ROUND[node.type](node.run(values, { data, addressOf, index })));
    for (const [leaf, operand] of stores) {
      const value = Number(operand(values));
      if (!Number.isNaN(value)) data[`set${leaf.method}`](addressOf(leaf), value, leaf.little);
      else if (leaf.value === 'f32') data.setUint32(addressOf(leaf), 0x7fc00000, leaf.little);
      else data.setBigUint64(addressOf(leaf), 0x7ff8n << 48n, leaf.little);
    }
  }
  return { args, describe, run };
}
