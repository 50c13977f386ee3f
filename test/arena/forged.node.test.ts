// A checksum stops no forger. Whatever a snapshot holds, each call ends, throws only an ArenaError and stays in its bytes.
import { inspect } from 'node:util';
import { runInNewContext } from 'node:vm';
import { Arena, ArenaError, i32, memoryMap, Ring, StringTable } from 'flatarena';
import { describe, expect, test } from 'vitest';
import { expectCode, randomInts, range } from '../helpers/arenas.js';
import { seal } from '../helpers/seal.js';
import { KINDS } from './forged-kinds.js';

const FORGERIES = Number(process.env.FORGERIES ?? (process.env.QUICK ? 60 : 1000));
const [PLACES, HEADER_WORDS, MARGIN] = [6, 16, 256];

/** Only an endless loop takes this long. Unlike a test's time limit, this one can stop it. */
const unlessEndless = (work) => runInNewContext('work()', { work }, { timeout: 100_000 });

/** One of a kind after some use, between two neighbours, in a child with a margin either side. */
function sceneOf({ make, calls, shared }, options, places) {
  const parent = new Arena(1 << 15, { ...options, shared });
  parent.typedArray(Uint8Array, MARGIN).fill(0xa5);
  const arena = parent.child(1 << 14);
  parent.typedArray(Uint8Array, MARGIN).fill(0xa5);
  const mark = arena.mark();
  arena.typedArray(Uint8Array, 8).fill(0x5a);
  const made = make(arena, places);
  const end = arena.typedArray(Uint8Array, 8).fill(0x5a).byteOffset;
  const notes = [];
  const working = new Set();
  for (const step of range(0, 3))
    for (const call of calls) if (errorFrom(() => call(made, step, notes)) === undefined) working.add(call);
  return { parent, arena, mark, made, end, notes, working };
}

function errorFrom(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof ArenaError) return error;
    throw error;
  }
}

const wordsOf = (snapshot) => new Int32Array(snapshot.buffer, 0, snapshot.length >> 2);

/** One to four edits, as [index, word]. Most hit a word that is in use, with a value that could pass for a real one. */
function editsOf(words, next) {
  const pick = (list) => list[next() % list.length];
  const all = range(0, words.length);
  const inUse = all.filter((index) => index >= HEADER_WORDS && words[index] !== 0);
  return range(0, 1 + (next() % 4)).map(() => {
    const index = pick([pick(all), pick(inUse), pick(inUse), Math.min(pick(inUse) + 1, words.length - 1)]);
    const near = words[index] + pick([-64, -8, -4, -2, -1, 1, 2, 4, 8, 64]);
    const flipped = words[index] ^ (1 << pick([next() % 32, 29, 30, 31]));
    const extreme = pick([0, -1, 2 ** 29, 2 ** 30, 2 ** 31 - 1, -(2 ** 31)]);
    const inMargin = pick([64, MARGIN + (1 << 14) + 128]) + (next() % 64);
    return [index, pick([near, near, flipped, extreme, inMargin, next() % 32, words[pick(inUse)], next() | 0])];
  });
}

function forgeAll(kind, options, progress) {
  const { arena, end, made, mark, notes, parent, working } = sceneOf(kind, options, PLACES);
  // A call that is always refused would show nothing.
  expect(kind.calls.filter((call) => !working.has(call)).map(String)).toEqual([]);
  const saved = arena.snapshot();
  const bytes = Buffer.from(parent.buffer, 0, 64 + parent.used);
  const [first, last] = [arena.offset, arena.offset + 64 + arena.capacity];
  // In shared memory, a restore leaves word of itself in the outermost header, for other threads.
  const watchedFrom = kind.shared ? 64 : 0;
  // A header has a digest, which a forger can work out as well. These are the right ones for other sizes.
  const header = HEADER_WORDS + (made.offset - first - 64) / 4;
  const headers = [2, 7, 60].map((places) => wordsOf(sceneOf(kind, options, places).arena.snapshot()));
  const next = randomInts(20_261_224);
  const counts = { restored: 0, attached: 0, refusals: 0 };

  function expectWithin(from, to, actions) {
    const before = Buffer.from(bytes);
    for (const action of actions) {
      progress.action = action;
      if (errorFrom(action) !== undefined) counts.refusals++;
    }
    if (
      bytes.compare(before, watchedFrom, from, watchedFrom, from) !== 0 ||
      bytes.compare(before, to, bytes.length, to) !== 0
    )
      throw new Error(`bytes outside [${from}, ${to}) have changed`);
  }

  function usesOf(target, isClearedFirst) {
    const own = [...notes];
    const clear = () => (target.clear ?? target.reset)?.call(target);
    const round = (step) => kind.calls.map((call) => () => call(target, step, own));
    return [...(isClearedFirst ? [clear] : []), () => inspect(target), ...[3, 4, 5].flatMap(round), clear, ...round(6)];
  }

  for (let forgery = 0; forgery < FORGERIES; forgery++) {
    const copy = saved.slice();
    const edits = editsOf(wordsOf(saved), next);
    if (forgery % 8 === 7) edits.push(...range(header, header + 3).map((at) => [at, headers[forgery % 3][at]]));
    for (const [index, word] of edits) wordsOf(copy)[index] = word;
    progress.edits = edits;
    const forged = seal(copy);
    let isRestored = false;
    expectWithin(first, last, [() => (isRestored = arena.restore(forged) === undefined)]);
    if (!isRestored) continue;
    counts.restored++;

    // An object from before the restore knows its size. One that is attached has only the snapshot's word for it.
    const isClearedFirst = next() % 4 === 0;
    if (forgery % 2 === 0) expectWithin(made.offset, end, usesOf(made, isClearedFirst));
    else {
      let found: unknown;
      expectWithin(first, last, [() => (found = kind.attach(arena, made.offset))]);
      if (found !== undefined) counts.attached++;
      if (found !== undefined) expectWithin(first, last, usesOf(found, isClearedFirst));
    }
    expectWithin(first, last, [
      () => arena.checksum(),
      () => memoryMap(arena),
      () => arena.restore(arena.snapshot()),
      () => kind.make(arena, 2),
      () => (forgery % 3 ? arena.rewind(mark) : arena.reset()),
    ]);
  }
  return counts;
}

describe.each([{ backend: 'wasm' }, { backend: 'js' }, { debug: true }])('forged snapshots (%o)', (options) => {
  test.each(Object.keys(KINDS))('of %s', (name) => {
    const progress = { edits: [], action: undefined };
    try {
      const { attached, refusals, restored } = unlessEndless(() => forgeAll(KINDS[name], options, progress));
      expect(restored).toBeGreaterThan(FORGERIES / 3);
      expect(attached).toBeGreaterThan(FORGERIES / 30);
      expect(refusals).toBeGreaterThan(0);
    } catch (cause) {
      throw new Error(`after the edits ${JSON.stringify(progress.edits)}, in ${progress.action}`, { cause });
    }
  });
});

test.each([30, 31])('a wait on a Ring whose published position has bit %i set is refused', (bit) => {
  const arena = new Arena(4096, { shared: true });
  const ring = new Ring(arena.view(i32), 4);
  new Int32Array(arena.buffer, ring.offset)[32] |= 1 << bit;
  arena.restore(arena.snapshot());
  expectCode('STALE_HANDLE', () => unlessEndless(() => ring.waitToRead(1, 0)));
});

test('clearing a StringTable whose pointer leads to the last offset is refused', () => {
  const arena = new Arena(4096);
  const table = new StringTable(arena, { maxStrings: 64, maxBytes: 8 });
  table.intern('a');
  arena.view(i32).set(table.pointers, 2 ** 31 - 1);
  expectCode('STALE_HANDLE', () => unlessEndless(() => table.clear()));
});
