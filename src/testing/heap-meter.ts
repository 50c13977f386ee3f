/// <reference types="node" />
import v8 from 'node:v8';
import { ArenaError } from '../support/errors.js';

type Reading = readonly { readonly spaceName: string; readonly spaceUsedSize: number }[];

export function callRepeatedly(work: () => void, calls: number): void {
  for (let call = 0; call < calls; call++) work();
}

/** Adds up each space separately, so that one which shrinks meanwhile hides nothing. Machine code is not counted. */
function growth(before: Reading, after: Reading): number {
  return after.reduce((total, { spaceName, spaceUsedSize }) => {
    const earlier = before.find((space) => space.spaceName === spaceName)?.spaceUsedSize ?? 0;
    return /code|trusted/.test(spaceName) ? total : total + Math.max(spaceUsedSize - earlier, 0);
  }, 0);
}

function grossBytes(work: () => void, calls: number): number {
  const profiler = new v8.GCProfiler();
  profiler.start();
  const first = v8.getHeapSpaceStatistics();
  callRepeatedly(work, calls);
  const last = v8.getHeapSpaceStatistics();
  const collections = profiler.stop().statistics;
  const [start, end] = [first, last].map((spaces) =>
    spaces.map((space) => ({ spaceName: space.space_name, spaceUsedSize: space.space_used_size })),
  );
  const starts = [start, ...collections.map(({ afterGC }) => afterGC.heapSpaceStatistics)];
  const ends = [...collections.map(({ beforeGC }) => beforeGC.heapSpaceStatistics), end];
  return starts.reduce((total, reading, index) => total + growth(reading, ends[index]), 0);
}

export function bytesAllocatedBy(work: () => void, calls: number): number {
  // Reading the heap allocates too: a round of no calls shows how much.
  const overhead = Math.min(grossBytes(work, 0), grossBytes(work, 0));
  return Math.max(grossBytes(work, calls) - overhead, 0);
}

const FILLER = { length: 4096, most: 2 ** 15 };

// Allocates until the young objects have been collected twice, which leaves none. The next readings then fit in one
// page of the heap: the gap that they would leave at the end of one would count as garbage.
export function emptyYoungSpace(): void {
  const kept: unknown[] = [];
  for (let count = 0, collections = 0, before = 0; collections < 2 && count < FILLER.most; count++) {
    kept[0] = new Array(FILLER.length);
    const used = v8.getHeapSpaceStatistics().find((space) => space.space_name === 'new_space')?.space_used_size ?? 0;
    if (used < before) collections++;
    before = used;
  }
}

/** Changes when the engine compiles a function. */
export function codeBytes(): number {
  const statistics = v8.getHeapCodeStatistics();
  return statistics.code_and_metadata_size + statistics.bytecode_and_metadata_size;
}

/** Enough that they stand out from what reading the heap allocates. That varies, so it is not subtracted from them. */
const CONTROL_CALLS = 10_000;
/** No engine has smaller objects. */
const LEAST_OBJECT_BYTES = 8;

/** Refuses a host on which a few small objects do not show, since there everything would measure 0. */
export function requireMeter(operation: string): void {
  const kept: object[] = [{}];
  let cause: unknown;
  try {
    if (grossBytes(() => (kept[0] = { kept }), CONTROL_CALLS) >= CONTROL_CALLS * LEAST_OBJECT_BYTES) return;
  } catch (error) {
    cause = error;
  }
  throw new ArenaError('UNSUPPORTED', `${operation}: this host does not report what is allocated; run it on Node`, {
    cause,
  });
}
