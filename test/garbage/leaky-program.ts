// A program with several kinds of garbage. Each function that allocates says so on its first line.
import { Arena, f32, forEachN, struct } from 'flatarena';
import { findGarbage, measureGarbage } from 'flatarena/testing';

const points = new Arena(1 << 16).view(struct({ x: f32, y: f32 }));
const first = points.alloc(100);
const point = points.cursor();
const kept: unknown[] = [null];
let calls = 0;

function move(p) {
  point.seek(p);
  point.x += 0.5;
}

const remember = (p) /* allocates */ => {
  kept[0] = { p };
};

const copyRecord = (p) /* allocates */ => {
  kept[0] = points.get(p);
};

function frame() {
  forEachN(points, first, 100, move);
  forEachN(points, first, 100, remember);
  forEachN(points, first, 10, copyRecord);
}

function seldom() /* allocates */ {
  if (++calls % 10_000 === 0) kept[0] = { calls };
}

const clean = () => forEachN(points, first, 100, move);

function outcomeOf(measure) {
  try {
    return measure();
  } catch (error) {
    return error.code;
  }
}

const works = { frame, seldom, clean };
const log: number[] = [];
const growing = outcomeOf(() => measureGarbage(() => log.push(1)));
const outcomes = Object.entries(works).map(([name, work]) => [
  name,
  {
    bytes: outcomeOf(() => measureGarbage(work, { warmUpMs: name === 'clean' ? 10_000 : 1000 })),
    sites: outcomeOf(() => findGarbage(work, { warmUpMs: name === 'clean' ? 10_000 : 300 })),
  },
]);
console.log(JSON.stringify({ growing, ...Object.fromEntries(outcomes) }));
