export type Backend = 'wasm' | 'js';

/** One piece of work, done by flatarena and by its peers. */
export interface Row {
  /** How many operations one call of a contender performs. */
  readonly operations: number;
  readonly flatarena: () => unknown;
  readonly peers: readonly Peer[];
  /** After one run of each, every contender must give the same value here. */
  readonly agree: () => readonly unknown[];
  /** Puts every contender's data back as it was at the start, so that results can be compared after timing too. */
  readonly reset: () => unknown;
  /** Ends the row's threads. */
  readonly close?: () => Promise<unknown>;
  /** More figures, taken after the timing. */
  readonly note?: () => Promise<string>;
  /** The row of native.cpp that does the same work. */
  readonly native?: string;
}

interface Peer {
  readonly name: string;
  readonly run: () => unknown;
}

/** What makes each row, by name. A process makes and measures only one. */
export type Suite = Readonly<Record<string, (backend: Backend) => Row | Promise<Row>>>;

/** Enough calls to a batch that reading the clock does not show. */
export function batchFor(bytes: number): number {
  return Math.max(4, Math.min(2000, Math.floor(2 ** 21 / bytes)));
}

/** Marsaglia's xorshift32, so that every run has the same data. */
export function randomWords(count: number): Uint32Array {
  let state = 0x2545f491;
  return Uint32Array.from({ length: count }, () => {
    state ^= state << 13;
    state ^= state >>> 17;
    return (state ^= state << 5);
  });
}

export function sum(count: number, valueAt: (index: number) => number): number {
  let total = 0;
  for (let index = 0; index < count; index++) total += valueAt(index);
  return total;
}
