// The nodes of a HashMap or a StringMap. Each holds a key and a value, and is named by its first word in the map's
// bytes. A node is in the chain of one bucket or else in the list of free nodes, so values never move and deleting
// leaves no tombstone. A link of 0 ends either.
import type { Identity } from '../arena/container-base/identity.js';
import type { RawView } from '../arena/views/view.js';
import { fillBytes } from '../kernels/fill.js';

/** Where a map keeps things. All but `valueBase` count words. */
interface NodeLayout {
  /** The number of entries. */
  readonly sizeWord: number;
  /** How many nodes have ever been used. The next word starts the list of free nodes. */
  readonly usedWord: number;
  /** Within a node. */
  readonly linkWord: number;
  readonly first: number;
  readonly step: number;
  /** Added to a node's place in the map, gives its value's offset. */
  readonly valueBase: number;
}

export class MapNodes {
  readonly first: number;
  readonly last: number;
  readonly step: number;
  readonly valueBase: number;
  private readonly words: Int32Array;
  private readonly sizeWord: number;
  private readonly usedWord: number;
  private readonly linkWord: number;

  constructor(
    private readonly identity: Identity,
    private readonly view: RawView,
    readonly capacity: number,
    layout: NodeLayout,
  ) {
    this.words = identity.words;
    this.sizeWord = layout.sizeWord;
    this.usedWord = layout.usedWord;
    this.linkWord = layout.linkWord;
    this.first = layout.first;
    this.step = layout.step;
    this.last = (layout.first + (capacity - 1) * layout.step) | 0;
    this.valueBase = layout.valueBase | 0;
  }

  valueAt(node: number): number {
    return (this.valueBase + (node << 2)) | 0;
  }

  nodeAt(p: number): number {
    return (p - this.valueBase) >> 2;
  }

  /** The node past those that have ever been used. */
  usedEnd(operation: string): number {
    return this.first + this.identity.count(operation, this.usedWord, this.capacity) * this.step;
  }

  /** A stray write can damage a link, which must then steer no write. */
  checked(operation: string, link: number): number {
    if (link === 0 || (link >= this.first && link <= this.last)) return link;
    throw this.identity.stale(operation);
  }

  /** The node that `add` will take, in a map that is not full: the one freed last, or else a new one. */
  nextFree(operation: string): number {
    return this.checked(operation, this.words[this.usedWord + 1] || this.usedEnd(operation));
  }

  /** Puts the node from `nextFree` first in the chain that starts at the word `bucket`. Its value is then zero. */
  add(node: number, bucket: number): void {
    const { linkWord, usedWord, view, words } = this;
    if (words[usedWord + 1] === 0) {
      words[usedWord]++;
    } else {
      words[usedWord + 1] = words[node + linkWord];
      fillBytes(view.memory, this.valueAt(node), view.size, 0);
    }
    words[node + linkWord] = words[bucket];
    words[bucket] = node;
    words[this.sizeWord]++;
  }

  /** The word that leads to `node`, in the chain that starts at the word `bucket`. */
  linkTo(operation: string, node: number, bucket: number): number {
    const { words } = this;
    let link = bucket;
    for (let steps = this.capacity; words[link] !== node; link = words[link] + this.linkWord) {
      if (this.checked(operation, words[link]) === 0 || --steps < 0) throw this.identity.stale(operation);
    }
    return link;
  }

  /** Moves the node that the word `link` leads to from its chain to the free list. */
  remove(node: number, link: number): void {
    const { linkWord, usedWord, words } = this;
    words[link] = words[node + linkWord];
    words[node + linkWord] = words[usedWord + 1];
    words[usedWord + 1] = node;
    words[this.sizeWord]--;
  }
}
