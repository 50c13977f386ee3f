import { NOWHERE } from './common.js';

export interface Position {
  /** An offset, or the row of Columns. */
  readonly at: number;
  /** The position of something nested, which lies at `offset + at * scale`. */
  within(offset: number, scale: number): Position;
}

export class MovingPosition implements Position {
  at = NOWHERE;
  /** `at` as an index into an array of 2, 4 and 8-byte numbers. */
  index2 = NOWHERE;
  index4 = NOWHERE;
  index8 = NOWHERE;
  /** 0 for a row, which is the same index into every column. */
  private readonly shift: number;

  constructor(
    /** The positions of all that is nested in the outermost cursor. */
    readonly followers: MovingPosition[],
    private readonly offset: number,
    private readonly scale: number,
    isRow = false,
  ) {
    this.shift = isRow ? 0 : 1;
  }

  within(offset: number, scale: number): Position {
    const position = new MovingPosition(this.followers, this.offset + offset, this.scale * scale);
    this.followers.push(position);
    return position;
  }

  move(p: number): void {
    const { shift } = this;
    const at = (this.offset + p * this.scale) | 0;
    this.at = at;
    this.index2 = at >> shift;
    this.index4 = at >> (2 * shift);
    this.index8 = at >> (3 * shift);
  }
}

/** A position in a long array, worked out on each access so that `seek` does not cost by the array's length. */
export class AnchoredPosition implements Position {
  constructor(
    private readonly anchor: Position,
    private readonly offset: number,
  ) {}

  get at(): number {
    return this.anchor.at + this.offset;
  }

  within(offset: number): Position {
    return new AnchoredPosition(this.anchor, this.offset + offset);
  }
}
