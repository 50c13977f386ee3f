import type { Identity } from '../../arena/container-base/identity.js';
import { type Condition, MET } from './waiting.js';

/** Word indexes within a side. The word that the other side polls is two cache lines from the private ones. */
const enum Word {
  Published = 0,
  Own = 32,
  /** The other side's position when this side last looked. */
  Seen = 33,
}

export const SIDE_WORDS = 64;
/** Set in a published position by the other side when it goes to sleep. */
const SLEEPING = 1 << 29;
export const MAX_SLOTS: number = 2 ** 28;

// The producer's or the consumer's place in a ring. Positions run from 0 to twice the capacity, which tells full from
// empty without a spare slot and never overflows.
export class RingSide implements Condition {
  readonly words: Int32Array;
  /** The other side's published position. */
  readonly index: number;

  constructor(
    private readonly identity: Identity,
    private readonly base: number,
    otherBase: number,
    private readonly capacity: number,
    /** How far this side may be ahead of the other: the capacity for the producer, and 0 for the consumer. */
    private readonly lead: number,
    readonly isShared: boolean,
  ) {
    this.words = identity.live('Ring');
    this.index = otherBase + Word.Published;
  }

  /** The slot that this side uses next. */
  get slot(): number {
    const position = this.words[this.base + Word.Own];
    return position >= this.capacity ? position - this.capacity : position;
  }

  // How many slots this side may use. It reads the other side's position only if the cached one gives fewer than
  // `wanted`, and caches that only if it gives at least `needed`, so that a call which is refused writes nothing.
  ready(wanted: number, needed: number): number {
    const { base, capacity, words } = this;
    const own = this.identity.count('Ring', base + Word.Own, 2 * capacity - 1);
    let count = this.between(own, words[base + Word.Seen]);
    if (count < wanted) {
      const other = this.load(this.index);
      count = this.between(own, other);
      if (count >= needed) words[base + Word.Seen] = other;
    }
    if (count >>> 0 > capacity) throw this.identity.stale('Ring');
    return count;
  }

  /** As `ready`, for any thread: it writes nothing. */
  observe(): number {
    this.identity.live('Ring');
    return Math.min(this.between(this.load(this.base + Word.Published), this.load(this.index)), this.capacity);
  }

  /** Hands `count` slots to the other side. */
  advance(count: number): void {
    const { base, words } = this;
    const sum = words[base + Word.Own] + count;
    const position = sum >= 2 * this.capacity ? sum - 2 * this.capacity : sum;
    words[base + Word.Own] = position;
    if (!this.isShared) words[base + Word.Published] = position;
    else if (Atomics.exchange(words, base + Word.Published, position) >= SLEEPING)
      Atomics.notify(words, base + Word.Published);
  }

  arm(amount: number): number {
    while (this.ready(amount, 0) < amount) {
      const seen = this.words[this.base + Word.Seen];
      const found = Atomics.compareExchange(this.words, this.index, seen, seen | SLEEPING) & ~SLEEPING;
      if (found === seen) return seen | SLEEPING;
      // A damaged position with a higher bit set would never match.
      if (found >>> 0 >= SLEEPING) throw this.identity.stale('Ring');
    }
    return MET;
  }

  private load(index: number): number {
    return (this.isShared ? Atomics.load(this.words, index) : this.words[index]) & (SLEEPING - 1);
  }

  private between(own: number, other: number): number {
    const period = 2 * this.capacity;
    const count = other + this.lead - own;
    return count < 0 ? count + period : count >= period ? count - period : count;
  }
}
