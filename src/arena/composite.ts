import { Mismatch, Type } from './type.js';
import { WRITES_BEFORE_COMPILING, type Writer } from './writers.js';

/** A type made of members: what arrays and structs have in common. */
export abstract class CompositeType<Value> extends Type<Value> {
  private writes = 0;
  private writer: Writer | undefined = undefined;

  /** @internal Throws a `Mismatch` unless the value has members to read. */
  protected abstract requireShape(value: unknown): asserts value is object;

  /** @internal */
  protected abstract writeMembers(data: DataView, at: number, value: object): void;

  /** @internal */
  protected abstract compileWriter(): Writer | undefined;

  /** @internal */
  write(data: DataView, at: number, value: unknown): void {
    this.requireShape(value);
    if (this.writer === undefined) {
      if (this.writes < WRITES_BEFORE_COMPILING && ++this.writes === WRITES_BEFORE_COMPILING) {
        this.writer = this.compileWriter();
      }
    } else {
      try {
        if (this.writer(data, at, value)) return;
      } catch (error) {
        // The general path below finds the same fault, and names the member.
        if (!(error instanceof Mismatch)) throw error;
      }
    }
    this.writeMembers(data, at, value);
  }
}
