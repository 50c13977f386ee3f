// What each call does with the world of set-up. Properties that share an accessor are handled by one call of it.

import { ArenaError, show } from '../../support/errors.js';
import { OPERATION } from '../refusals.js';
import { BY_KEY, byKey } from '../setup/accessors.js';
import { type Finaliser, type Guard, isObject, type Live, type Setup } from '../setup/setup.js';
import type { Accessor, Work } from '../syntax.js';

type Item = Guard | Live;

class Batch<Data> {
  readonly holders: readonly unknown[];
  readonly keys: readonly unknown[];

  constructor(
    private readonly work: Work<Data>,
    readonly items: readonly Item[],
    private readonly data: Data,
    private readonly places: Int32Array,
  ) {
    this.holders = items.map(({ holder }) => holder);
    this.keys = items.map(({ key }) => key);
  }

  run(): unknown {
    return this.work(this.holders, this.data, this.places, this.keys);
  }
}

/** The indexes of the items that have each key. */
function grouped<Each, Key>(items: readonly Each[], keyOf: (item: Each) => Key): Map<Key, number[]> {
  const groups = new Map<Key, number[]>();
  items.forEach((item, index) => {
    const key = keyOf(item);
    (groups.get(key) ?? (groups.set(key, []).get(key) as number[])).push(index);
  });
  return groups;
}

const valueOfItem = ({ holder, key, reader }: Item): unknown => reader[0](holder, key);

function stale({ key, name }: Item, before: unknown, now: unknown): ArenaError {
  const change = typeof now === 'object' || typeof now === 'function' ? 'has been replaced' : `has become ${show(now)}`;
  const wayOut =
    before === undefined
      ? 'give it a number or a boolean in set-up'
      : key === 'length'
        ? 'keep its length'
        : isObject(before)
          ? 'change what is in it instead'
          : 'keep it as it was';
  return new ArenaError(
    'STALE_HANDLE',
    `${OPERATION}: ${name} ${change} since it was compiled; ${wayOut}, or compile again`,
  );
}

/** Variables, booleans and cursors have no accessor for many. Their values are boxed already, or need no box. */
function loadEach(lives: readonly Live[]): Work<Float64Array> {
  return (_, numbers, places) => {
    for (let index = 0; index < lives.length; index++) {
      const value = valueOfItem(lives[index]);
      if (typeof value !== (lives[index].type === 'number' ? 'number' : 'boolean')) return false;
      numbers[places[index]] = Number(value);
    }
    return true;
  };
}

function storeEach(lives: readonly Live[]): Work<Float64Array> {
  return (_, numbers, places) => {
    for (let index = 0; index < lives.length; index++) {
      const live = lives[index];
      const number = numbers[places[index]];
      // An engine boxes each fraction that is stored in a variable.
      if (Object.is(Number(valueOfItem(live)), number)) continue;
      live.writer?.[1]?.(live.holder, live.type === 'number' ? number : number !== 0, live.key);
    }
  };
}

function checkEach(guards: readonly Guard[]): Work<readonly unknown[]> {
  return (_, values) => {
    for (let index = 0; index < guards.length; index++) if (valueOfItem(guards[index]) !== values[index]) return false;
    return true;
  };
}

export class LiveNumbers {
  private readonly checks: readonly (() => unknown)[];
  private readonly reads: readonly (Batch<Float64Array> | Batch<readonly unknown[]>)[];
  private readonly writes: readonly Batch<Float64Array>[];
  private readonly finalisers: readonly Finaliser[];

  /** The live numbers lie in `numbers` from `first` on. */
  constructor({ checks, finalisers, guards, lives }: Setup, numbers: Float64Array, first: number) {
    const batches = (
      accessorOf: (live: Live) => Accessor | undefined,
      part: 3 | 4,
      each: typeof loadEach,
    ): Batch<Float64Array>[] => {
      const workOf = (live: Live): Work<Float64Array> | undefined | null => {
        const accessor = accessorOf(live);
        if (accessor === undefined) return null;
        if (live.type === 'boolean' && !live.takesBooleans) return undefined;
        return (
          accessor[part] ?? (live.key === undefined ? undefined : (byKey(live.holder, live.key)[part] ?? BY_KEY[part]))
        );
      };
      return [...grouped(lives, workOf)].flatMap(([work, indexes]) => {
        const items = indexes.map((index) => lives[index]);
        return work === null
          ? []
          : new Batch(
              work ?? each(items),
              items,
              numbers,
              Int32Array.from(indexes, (index) => first + index),
            );
      });
    };
    const guarding = [...grouped(guards, ({ reader }) => reader[2])].map(([work, indexes]) => {
      const items = indexes.map((index) => guards[index]);
      return new Batch<readonly unknown[]>(
        work ?? checkEach(items),
        items,
        items.map(({ value }) => value),
        new Int32Array(),
      );
    });
    this.checks = [...checks.values()];
    this.finalisers = finalisers;
    this.reads = [...guarding, ...batches(({ reader }) => reader, 3, loadEach)];
    this.writes = batches(({ writer }) => writer, 4, storeEach);
  }

  /** At the start of a call. @throws `STALE_HANDLE` */
  begin(): void {
    const { finalisers } = this;
    for (let index = 0; index < finalisers.length; index++) finalisers[index].begin();
    this.read();
  }

  /** After an error. */
  unwind(): void {
    for (const finaliser of this.finalisers) finaliser.unwind();
  }

  /** @throws `STALE_HANDLE` */
  read(): void {
    const { checks, reads } = this;
    for (let index = 0; index < checks.length; index++) checks[index]();
    for (let index = 0; index < reads.length; index++)
      if (reads[index].run() !== true) requireUnchanged(reads[index].items);
  }

  write(): void {
    const { writes } = this;
    for (let index = 0; index < writes.length; index++) writes[index].run();
  }
}

/** A constant that is NaN comes here too, and passes. */
function requireUnchanged(items: readonly Item[]): void {
  for (const item of items) {
    const value = valueOfItem(item);
    if ('type' in item && typeof value !== item.type) throw stale(item, 0, value);
    if ('value' in item && !Object.is(value, item.value)) throw stale(item, item.value, value);
  }
}
