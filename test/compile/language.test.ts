// biome-ignore-all lint: these programs use each construct of the language on purpose.
'use flatarena';

import { f32, Ring, Span, struct, Vector } from 'flatarena';
import { compile } from 'flatarena/compile';
import { describe, expect, test } from 'vitest';
import { expectCode } from '../helpers/arenas.js';
import * as shapes from './modules/shapes.js';
import { bump, Circle, counter, lerp, Shape, Square, Stage, Vec } from './modules/shapes.js';
import { EDGES, expectSame, newArena, pairsOf } from './same.js';

const SMALL = [0, 1, 2, 3, 5, 8];
const each = (programs, calls) => {
  for (const [name, run] of Object.entries(programs)) test(name, () => void expectSame(() => run, calls));
};

describe('operators', () =>
  each(
    {
      add: (a, b) => a + b,
      subtract: (a, b) => a - b,
      multiply: (a, b) => a * b,
      divide: (a, b) => a / b,
      remainder: (a, b) => a % b,
      'remainder of a power of two': (a, b) => (a % 1) + 1 / (b % 8),
      'remainder of integers': (a, b) => (a | 0) % (b | 0),
      'remainder of a constant': (a, b) => 1 / ((a | 0) % 7) + ((b >>> 0) % 10),
      'product of integers': (a, b) => (a | 0) * (b | 0),
      'product of short integers': (a, b) => ((a << 16) >> 16) * ((b << 24) >> 24),
      'product cut to 32 bits': (a, b) => ((a | 0) * (b | 0)) | 0,
      'sum past 32 bits': (a, b) => (a >>> 0) + (b >>> 0) - (a | 0),
      bits: (a, b) => (a & b) + (a | b) * 3 + (a ^ b) * 5 + ~a,
      shifts: (a, b) => (a << b) + (a >> b) * 3 + (a >>> b) * 5,
      negate: (a, b) => (b > 0 ? -a : -(a | 0)),
      square: (a) => a ** 2 + 2 ** 31,
      comparisons: (a, b) => +(a < b) + 2 * +(a <= b) + 4 * +(a > b) + 8 * +(a >= b) + 16 * +(a === b) + 32 * +(a != b),
      'boolean result': (a, b) => !a || (a > b && !!b),
      'operands of logic': (a, b) => (a && b) || -a,
      'a number or nothing': (a, b) => (a > b ? a : undefined),
      'a number or a boolean': (a, b) => a > 1 && b,
      nullish: (a, b) => (a > b ? null : a) ?? b,
      'logical assignment': (a, b) => ((a ||= 4), (b &&= a), a + b),
      'order of operands': (a, b) => a++ + a * ++b - (b = a) + b,
      typeof: (a, b) => typeof (a > b ? a : 'x') === 'number',
      rounding: (a, b) =>
        [Math.floor(a), Math.ceil(a), Math.trunc(a), Math.round(a), Math.round(a - 0.5)][Math.abs(b | 0) % 5],
      'min and max': (a, b) => 1 / Math.min(a, b) + Math.max(a, b, -7) + Math.max(a | 0, b >>> 0),
      'sign and abs': (a, b) => Math.sign(a) * Math.abs(b),
      'exact functions': (a, b) => Math.sqrt(a) + Math.fround(b),
      'integer functions': (a, b) => Math.imul(a, b) + Math.clz32(a),
      tests: (a, b) =>
        +Number.isNaN(a) +
        2 * +Number.isFinite(a) +
        4 * +Number.isInteger(b) +
        8 * +Number.isSafeInteger(b) +
        16 * +isNaN(a),
      constants: () => Math.PI + Number.EPSILON + Number.MAX_SAFE_INTEGER + 1 / Infinity,
    },
    pairsOf(EDGES),
  ));

describe('statements', () =>
  each(
    {
      'a sum past 32 bits': () => {
        let sum = 0;
        for (let i = 0; i < 100_000; i++) sum += i;
        return sum;
      },
      'while and do': (a, b) => {
        let steps = 0;
        while (a < b) (a += 0.5), steps++;
        do steps *= 2;
        while (--b > 2);
        return steps;
      },
      labels: (a, b) => {
        let sum = 0;
        outer: for (let i = 0; i < 6; i++) {
          for (let j = 0; ; j++) {
            if (j === a) continue outer;
            if (i === b) break outer;
            if (j > 4) break;
            inner: {
              if (j & 1) break inner;
              sum += 100;
            }
            sum += i * j;
          }
        }
        return sum;
      },
      switch: (a, b) => {
        let x = 0;
        switch (a) {
          case 0:
            x += 1;
          case b:
            x += 2;
            break;
          default:
            x += 4;
          case Stage.Release: {
            x += 8;
            if (b > 2) return -x;
          }
        }
        return x;
      },
      'switch on strings': (a) => {
        switch (a > 2 ? 'saw' : a > 0 ? 'sine' : 'noise') {
          case 'saw':
            return 1;
          case 'sine':
            return 2;
        }
        return 3;
      },
      'variables with no value yet': (a, b) => {
        let x;
        if (a > 1) {
          x = a;
          var y = b;
        }
        return x === undefined ? y : x + y;
      },
      throw: (a, b) => {
        if (a > b) throw new RangeError(`${a} is more than ${(b / 3).toFixed(2)}: ` + (a > 4));
        return a;
      },
    },
    pairsOf(SMALL),
  ));

function fibonacci(n) {
  return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
}
const isEven = (n) => n === 0 || isOdd(n - 1);
const isOdd = (n) => n !== 0 && isEven(n - 1);
const walked = (n) => (n === 0 ? new Vec(1, 2) : walked(n - 1).plus(new Vec(n, 1)));
const twice = (f, x) => f(f(x));
const total = (...values) => values[0] + values[values.length - 1];

describe('functions', () =>
  each(
    {
      imports: (a, b) => lerp(a, b, 0.25) + shapes.lerp(b, a) + shapes.SCALE,
      recursion: (a, b) => fibonacci(a + b),
      'mutual recursion': (a) => isEven(a),
      'recursion that returns objects': (a) => walked(a).x,
      'a recursive closure': (a, b) => {
        let visits = 0;
        function visit(depth) {
          visits += b;
          if (depth > 0) for (let i = 0; i < 2; i++) visit(depth - 1);
        }
        visit(a);
        return visits;
      },
      callbacks: (a, b) => twice((x) => x * b + a++, 1) + a,
      'closures that outlive their maker': (a, b) => {
        const counterFrom = (n) => () => n++;
        const [first, second] = [counterFrom(a), counterFrom(b)];
        return first() + first() * 10 + second() * 100;
      },
      'a function that is chosen': (a, b) => (a > b ? Math.min : a < b ? lerp : (x) => -x)(a, b),
      'defaults and destructuring': (a, b) => {
        const f = ({ x, y: [first, second = 7] }, scale = x * 2) => (x + first + second) * scale;
        [a, b] = [b, a];
        return f({ x: a, y: [b] }) + f({ x: 1, y: [a, b] }, a > 2 ? 3 : undefined);
      },
      'rest and spread': (a, b) => total(...[a, 1], b) + Math.max(...[a, b]) + { ...{ x: a, y: 1 }, y: b }.y,
      'optional chains': (a, b) => {
        const v = a > b ? new Vec(a, b) : null;
        return (v?.x ?? 0) + (v?.plus(v).y ?? -1);
      },
      'an optional call evaluates its function once': (a, b) => {
        const all = [
          {
            n: 1,
            f(x) {
              return this.n + x;
            },
          },
          { n: 2 },
          null,
        ];
        return (all[a++ % 3]?.f?.(b++) ?? -1) + a * 10 + b * 100;
      },
      'null has no properties': (a, b) => (a > b ? new Vec(a, b) : null).x,
    },
    pairsOf(SMALL),
  ));

describe('objects that are made within the call', () =>
  each(
    {
      classes: (a, b) => new Vec(a, b).plus(new Vec(1, 2)).scaled(0.5).length + Vec.unit().x,
      inheritance: (a, b) => {
        const shape = a > b ? new Circle(a) : new Square(b);
        shape.size += 1;
        return shape.describe() + +(shape instanceof Circle) + +(shape instanceof Shape);
      },
      'two names for one': (a, b) => {
        const [p, q] = [{ x: 1 }, { x: 2 }];
        const chosen = a > b ? p : q;
        chosen.x = 10;
        return p.x * 100 + q.x + +(chosen === p);
      },
      'reassigned in a loop': (a, b) => {
        let at = new Vec(0, 1);
        for (let i = 0; i < a; i++) at = at.plus(new Vec(at.y, b));
        return at.x * 100 + at.y;
      },
      'the last two of a loop': (a, b) => {
        let [previous, current] = [{ n: 0 }, { n: 1 }];
        for (let i = 0; i < a; i++) {
          const old = current;
          current = { n: previous.n + current.n };
          previous = old;
          old.n += b;
        }
        return previous.n * 1000 + current.n;
      },
      'written after a loop has kept it twice': (a, b) => {
        let [best, last] = [null, null];
        for (let i = 0; i < 6; i++) {
          const hit = { at: new Vec(i, 0), count: 0 };
          if (i === a) best = hit;
          if (i <= b) last = hit;
          hit.count++;
          if (best) best.at.y += 1;
        }
        return (best === last ? 1e4 : 0) + last.at.y * 100 + last.count + (best?.count ?? 0) * 10;
      },
      'returned from a loop': (a) => {
        const find = () => {
          for (let i = 0; i < 4; i++) if (i === a) return [i, i * i];
          return [-1, -2];
        };
        const [index, square] = find();
        return index + square;
      },
      'arrays by index': (a, b) => {
        const list = [1, 2, 3, 4, 5, 6, 7, 8, 9];
        list[a] *= 10;
        let sum = list[b];
        for (const item of list) sum = sum * 2 + item;
        list.forEach((item, index) => (sum += item * index));
        return sum;
      },
      'a loop whose end moves': (a) => {
        let [list, turns] = [[1, 2], 0];
        for (let i = 0; i < list.length; i++) if (turns++ === a) list = [1, 2, 3, 4];
        return turns;
      },
      'methods of arrays': (a, b) => {
        const all = [new Vec(1, 2), new Vec(3, 4), new Vec(5, 6)];
        const tests = +all.some(({ x }) => x === a) + 2 * +all.every(({ y }, index) => y + index > b);
        const sum = all.reduce((total, v) => total.plus(v), new Vec(a, b));
        return (
          tests +
          10 * (all.find(({ x }) => x > a)?.y ?? 0) +
          100 * all.findIndex(({ y }) => y > b) +
          1000 * sum.x +
          'abc'.length
        );
      },
      'a field that comes later': (a, b) => {
        const box = {};
        if (a > b) box.x = a;
        return box.x;
      },
    },
    pairsOf(SMALL),
  ));

describe('objects from set-up', () => {
  test('their numbers and booleans are read when a call starts, and written back when it ends or throws', () => {
    const outcomes = expectSame(() => {
      const state = { level: 0.5, isOn: false, history: [1, 2, 3, 4, 5, 6] };
      let calls = 0;
      const count = () => calls++;
      const run = (a) => {
        state.level += a;
        state.isOn = !state.isOn;
        state.history[a % 6] += calls;
        count();
        if (a === 3) throw new Error(`after ${calls} calls`);
        state.level *= 2;
      };
      return [run, () => [structuredClone(state), (calls += 10), (state.level -= 1)]];
    }, SMALL);
    expect(outcomes[3].message).toBe('after 34 calls');
  });

  test("an export let is one variable with its importers'", () => {
    const run = (a) => (bump(a), counter + shapes.counter);
    expectSame(() => [(a) => (bump(-counter), run(a)), () => counter], SMALL);
  });

  for (const count of [2, 7, 100]) {
    test(`an array of ${count} of several classes`, () => {
      expectSame(() => {
        const all = Array.from({ length: count }, (_, index) => (index % 3 ? new Circle(index) : new Square(index)));
        const [first] = all;
        const run = (a, b) => {
          let [sum, largest] = [0, null];
          for (const shape of all) {
            for (let i = 0; i < a; i++) shape.size += b;
            if (shape.describe() > 50 && shape.size < 30) largest = shape;
          }
          for (let i = 0; i < all.length; i++) sum += all[i].describe();
          all.forEach((shape, index) => (sum += shape === first ? 1 : index));
          all[b % count].size -= 3;
          if (largest !== null) largest.size = 1;
          return sum;
        };
        return [run, () => all.map((shape) => shape.describe())];
      }, pairsOf(SMALL));
    });
  }

  test('fields that a loop keeps in locals are put back on each way out', () => {
    expectSame((arena) => {
      const voices = Array.from({ length: 9 }, (_, index) => ({
        phase: index,
        taps: [1, 2, 3],
        line: arena.typedArray(Float64Array, 4 + index),
      }));
      const run = (a, b) => {
        outer: for (const voice of voices) {
          for (let i = 0; i < voice.line.length; i++) {
            voice.line[i] = voice.phase += 0.5;
            if (voice.phase === a + 4) continue outer;
            if (voice.phase === b * 9) return voice.phase;
            if (voice.phase === b * 7) throw new Error('stop');
          }
          for (let i = 0; i < 3; i++) voices[a].taps[i] += voice.taps[i] + voices[0].phase;
        }
      };
      return [run, () => voices.map(({ phase, taps }) => [phase, ...taps])];
    }, pairsOf(SMALL));
  });

  test('closures of one source each have their own variables', () => {
    const oscillator = (step) => {
      let phase = 0;
      return {
        next: () => (phase = (phase + step) % 1),
        reset() {
          phase = 0;
        },
      };
    };
    expectSame(() => {
      const all = [0.125, 0.3, 0.7].map(oscillator);
      return [(a) => (all[a % 3].reset(), all[0].next() + all[1].next() + all[2].next()), () => all[1].next()];
    }, SMALL);
  });

  test('a getter of a frozen object, an inherited number and a static #private method follow what they read', () => {
    expectSame(() => {
      let count = 0;
      const frozen = Object.freeze({
        get count() {
          return count;
        },
      });
      class Parent {
        static total = 0;
        static which() {
          return 7;
        }
        which() {
          return 1;
        }
      }
      class Child extends Parent {
        static #inherited() {
          return super.which();
        }
        static run() {
          return Child.#inherited();
        }
      }
      return (a) => ((count += a), Parent.total++, frozen.count + Child.total * 100 + Child.run() * 1000);
    }, SMALL);
  });

  test('a long helper with many callers stays short', () => {
    const f0 = (x) => (x * 3 + 1) % 1001;
    const [f1, f2, f3] = [(x) => f0(f0(f0(f0(x)))), (x) => f1(f1(f1(f1(x)))), (x) => f2(f2(f2(f2(x))))];
    const [f4, f5, f6] = [(x) => f3(f3(f3(f3(x)))), (x) => f4(f4(f4(f4(x)))), (x) => f5(f5(f5(f5(x))))];
    const [f7, f8, f9] = [(x) => f6(f6(f6(f6(x)))), (x) => f7(f7(f7(f7(x)))), (x) => f8(f8(f8(f8(x))))];
    expectSame(() => f9, [1, 2]);
  });
});

test('a parameter with a default may be left out', () => {
  expectSame(
    () =>
      (a, b = a * 2, c?: number) =>
        a + b + (c ?? 100),
    [[1], [1, 5], [1, undefined, 3], [1, 2, 3, 4]],
  );
});

test('any count of arguments arrives', () => {
  const values = [[1, 2, 3, 4, 5, 6, 7]];
  expectSame(() => (a, b, c, d) => a + b * c - d, values);
  expectSame(() => (a, b, c, d, e, f) => a + b * c - d + e / f, values);
  expectSame(() => (a, b, c, d, e, f, g) => a + b * c - d + (e / f) * g, values);
});

test('subarray, of an array that is chosen, of a subarray, and kept in a loop', () => {
  const places = [-9, -2, 0, 1.5, 3, 7, 20, Number.NaN];
  expectSame((arena) => {
    const arrays = [6, 8].map((length) => arena.typedArray(Float32Array, length));
    const [doubles, outside] = [arena.typedArray(Float64Array, 9), new Float32Array(2)];
    const ring = new Ring(arena.view(f32), 16, { overwrite: true });
    return (a, b) => {
      const part = arrays[a > 0 ? 1 : 0].subarray(a, b);
      for (const [index, value] of part.entries()) part[index] = value / 2 + index + part.length;
      doubles.set(part.subarray(1), 1);
      arrays[1].set(arrays[0].subarray(b).fill(a > b ? 1 : 2, 1));
      let [rest, total] = [b > 2 ? arrays[1] : part, 0];
      for (; rest.length > 0; rest = rest.subarray(2)) total += rest[0];
      ring.write(part);
      return total + ring.read(outside) + (part instanceof Float32Array);
    };
  }, pairsOf(places));
});

test('fill, indexOf, includes, entries, and reduce with no first value', () => {
  expectSame((arena) => {
    const [levels, towers, none] = [[0.5, 1, 2, 3, 4, 5], [{ level: 2 }, { level: 1 }, { level: 3 }], []];
    const floats = arena.typedArray(Float64Array, 3);
    const run = (x) => {
      const found = levels.indexOf(x) * 10 + ['a', 'b'].indexOf(x > 1 ? 'b' : 'c');
      if (x === 7) levels.fill(x);
      if (x === 255) none.reduce((a, b) => a + b);
      floats[1] = x;
      for (const [index, level] of levels.entries()) if (index < 5) levels[index + 1] = (level + index) % 4;
      towers.reduce((a, b) => (b.level < a.level ? b : a)).level++;
      return (
        found + floats.includes(Number.NaN) * 100 + floats.indexOf(Number.NaN) + floats.includes(0) + [x, 2].fill(3)[0]
      );
    };
    return [run, () => structuredClone([levels, towers])];
  }, EDGES);
});

test('Object.assign, keys, values and entries, tables with integer keys, and charCodeAt', () => {
  const reasons = { 200: 'OK', 404: 'Not Found', [-1]: 'Lost' };
  expectSame(() => {
    const [grain, counts, params] = [
      { age: 1, isOn: false },
      { 1: 0, 7: 0.5 },
      { a: { n: 1 }, b: { n: 2 } },
    ];
    const run = (x) => {
      Object.assign(grain, { age: x, isOn: x > 1 }, x > 2 ? { age: 0 } : undefined);
      for (const param of Object.values(params)) param.n += Object.keys(params).length;
      for (const [key, value] of Object.entries({ b: 1, 2: 3 }))
        params.a.n = (params.a.n * key.charCodeAt(0) + value) % 99;
      if (counts[x] !== undefined) counts[x]++;
      return (reasons[x === 1 ? 200 : x === 2 ? 404 : x] ?? 'None').charCodeAt(x);
    };
    return [run, () => structuredClone([grain, counts, params])];
  }, EDGES);
  const counts = { 1: 0 };
  const count = compile(newArena(), (key) => counts[key]++);
  expectCode('OUT_OF_BOUNDS', () => count(2), /counts had no key 2/);
  counts[2] = 0;
  expectCode('STALE_HANDLE', () => count(2), /but has one now/);
});

test('for…of on a Vector that changes meanwhile, and on a Span', () => {
  expectSame(
    (arena) => {
      const list = new Vector(arena.view(struct({ x: f32 })), 9);
      const span = new Span(arena.view(f32), list.first, 4);
      return (x) => {
        let total = list.tryPush({ x });
        for (const item of list) {
          if (item.x === 3) continue;
          if (item.x === 255) break;
          total += item.x > 6 ? list.pop().x : item.x === 1 ? list.tryPush({ x: 2 }) : 1;
        }
        for (const value of span) total += value;
        return total;
      };
    },
    EDGES.slice(0, 12),
  );
});
