import { Work } from '../engine/codegen.js';
import { ArenaError, invalid } from '../support/errors.js';
import { Type } from './type.js';
import { ValueMismatch } from './value-mismatch.js';
import { WORK_OF_A_WRITE, type Writer } from './writers.js';

// Views and cursors make an object for each field, and types are walked by recursion. docs/limits.md states these.
const MAX_DEPTH = 128;
const MAX_FIELDS = 2 ** 16;
/** An engine aborts, rather than throws, at not much more than this. */
const MAX_VALUES_READ = 2 ** 26;

export function requireFewFields(operation: string, count: number): void {
  if (count > MAX_FIELDS) {
    throw invalid(
      operation,
      'the number of fields, nested ones included,',
      `at most ${MAX_FIELDS} (an array counts as one element)`,
      count,
    );
  }
}

export abstract class CompositeType<Value> extends Type<Value> {
  /** @internal How many levels of structs and arrays it has. */ depth = 1;
  /** Counts the fields at every level. An array counts as one element. */
  private fieldCount = 0;
  /** How many numbers, strings and the like one value holds. */
  private valueCount = 0;
  private readonly work = new Work();
  /** Null for a type that has none. */
  private writer: Writer | null | undefined = undefined;

  /** @internal Throws a `ValueMismatch` unless the value has members to read. */
  protected abstract requireShape(value: unknown): asserts value is object;

  /** @internal */ protected abstract writeMembers(data: DataView, at: number, value: object): void;

  /** @internal */ protected abstract compileWriter(): Writer | undefined;

  /** @internal Counts the levels, fields and values of `parts` repeated `repeats` times, and throws past a limit. */
  protected measure(operation: 'array' | 'struct', parts: readonly Type[], repeats: number): void {
    for (const part of parts) {
      const inner = part instanceof CompositeType ? part : undefined;
      this.depth = Math.max(this.depth, (inner?.depth ?? 0) + 1);
      this.fieldCount += (inner?.fieldCount ?? 0) + (operation === 'struct' ? 1 : 0);
      this.valueCount += (inner?.valueCount ?? 1) * repeats;
    }
    if (this.depth > MAX_DEPTH) throw invalid(operation, 'the depth of nesting', `at most ${MAX_DEPTH}`, this.depth);
    requireFewFields(operation, this.fieldCount);
  }

  /** @internal */ protected requireReadable(): void {
    if (this.valueCount <= MAX_VALUES_READ) return;
    throw new ArenaError(
      'OUT_OF_MEMORY',
      `get: ${this.name} holds ${this.valueCount} values, and at most ${MAX_VALUES_READ} can be read at once; use getAt or a cursor`,
    );
  }

  /** @internal */ write(data: DataView, at: number, value: unknown): void {
    this.requireShape(value);
    if (this.writer === undefined) {
      if (this.work.add(WORK_OF_A_WRITE)) this.writer = this.compileWriter() ?? null;
    } else if (this.writer !== null) {
      try {
        if (this.writer(data, at, value)) return;
      } catch (error) {
        // The general path below finds the same fault, and names the member.
        if (!(error instanceof ValueMismatch)) throw error;
      }
    }
    this.writeMembers(data, at, value);
  }
}
