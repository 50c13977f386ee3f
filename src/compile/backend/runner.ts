// A call of a compiled function: the checks, the live numbers in, the program, and the live numbers out.

import type { Memory } from '../../kernels/memory.js';
import { ArenaError, detached, invalid } from '../../support/errors.js';
import { sinkWatch } from '../../support/sink-watch.js';
import { instantiate } from '../../wasm/binary.js';
import { type Procedure, reachableFrom, type Variable } from '../ir/ir.js';
import { type Program, RESULTS } from '../lower/lower.js';
import { cacheGlobals } from '../passes/cache-globals.js';
import { forwardStores } from '../passes/forward-stores.js';
import { inferRanges } from '../passes/infer-ranges.js';
import { versionByArguments } from '../passes/integer-versions.js';
import { shareVariables } from '../passes/share-variables.js';
import { simplify } from '../passes/simplify.js';
import { OPERATION } from '../refusals.js';
import { emit } from './emitter.js';
import { LiveNumbers } from './live-numbers.js';
import { transferFor } from './transfer.js';

/** Thrown through WebAssembly to end a call. */
const FAILED = {};

function optimise(procedures: readonly Procedure[], parameters: readonly Variable[]): void {
  procedures.forEach(shareVariables);
  cacheGlobals(procedures);
  versionByArguments(procedures[0], parameters);
  for (const procedure of procedures) {
    forwardStores(procedure);
    inferRanges(procedure);
    simplify(procedure);
  }
}

export class Runner {
  /** The arguments, which are missing, the result and its kind, and the live numbers. */
  readonly numbers: Float64Array;
  private readonly missingAt: number;
  private readonly lives: LiveNumbers;
  private readonly enter: () => void;
  private readonly save: () => void;
  private readonly load: () => void;
  /** The numbers of the next call out, and which call that is. A fraction makes it an array of doubles. */
  private readonly passed = [0.5];
  private passedCount = 0;
  private readonly nextPassed = (): number => this.passed[this.passedCount++];
  private hostCall = 0;
  /** During a call out, the live numbers are JavaScript's. */
  private isOutside = false;

  /** Throws whatever the host throws when it refuses the module. */
  constructor(
    private readonly program: Program,
    private readonly memory: Memory,
  ) {
    const { entry, imports, missing, parameters, result, resultKind, setup } = program;
    const items = [
      ...[...parameters, missing].map((variable) => ({ variable, isInput: true, isOutput: false })),
      ...[result, resultKind].map((variable) => ({ variable, isInput: false, isOutput: true })),
      ...setup.lives.map(({ variable, writer }) => ({ variable, isInput: true, isOutput: writer !== undefined })),
    ];
    const procedures = reachableFrom(entry);
    optimise(procedures, parameters);
    const module = emit(procedures, items, imports, memory);
    // What the calls out remember would keep all of this alive.
    for (const procedure of procedures) procedure.body.length = 0;
    const env = {
      ...imports.map(({ run }) => run),
      memory: memory.wasmMemory,
      pass: (number: number) => void (this.passed[this.passedCount++] = number),
      host: (index: number) => this.callOut(index),
    };
    const exports = instantiate<{ prepare(): void }>(module, env);
    ({ numbers: this.numbers, run: this.enter, save: this.save, load: this.load } = transferFor(exports, items));
    this.missingAt = parameters.length;
    this.lives = new LiveNumbers(setup, this.numbers, items.length - setup.lives.length);
    // An engine compiles each function at its first call, which must not be the user's.
    this.run(-1);
    exports.prepare();
  }

  /** Checks arguments of which not all are numbers, and puts them in place. Returns which are missing. */
  place(values: readonly unknown[]): number {
    return this.program.optional.reduce((missing, isOptional, index) => {
      const value = values[index];
      if (value === undefined && isOptional) return missing | (1 << index);
      if (typeof value !== 'number') throw invalid(OPERATION, `argument ${index + 1}`, 'a number', value);
      this.numbers[index] = value;
      return missing;
    }, 0);
  }

  /** Returns the result, or null for a number, which is left in item 0 of `numbers`. -1 makes it a dry run. */
  run(missing: number): unknown {
    const { enter, lives, memory, missingAt, numbers } = this;
    if (this.isOutside)
      throw new ArenaError('UNSUPPORTED', `${OPERATION}: a host call, such as a sink, calls it again`);
    if (memory.isWrapped && memory.isDetached) throw detached(OPERATION);
    numbers[missingAt] = missing;
    lives.begin();
    try {
      enter();
    } catch (error) {
      this.fail(error);
    }
    lives.write();
    numbers[0] = numbers[missingAt + 1];
    const kind = this.program.returnsNumber ? -1 : numbers[missingAt + 2] | 0;
    return kind < 0 ? null : RESULTS[kind];
  }

  /** JavaScript gets the live numbers for the rest of a call out, so that both sides see one state. */
  private readonly leave = (): void => {
    sinkWatch.before = undefined;
    this.save();
    this.lives.write();
    this.isOutside = true;
  };

  private comeBack(): void {
    if (this.memory.isWrapped && this.memory.isDetached) throw detached(OPERATION);
    this.lives.read();
    this.load();
    this.isOutside = false;
  }

  private callOut(index: number): unknown {
    const { kind, run } = this.program.hostCalls[(this.hostCall = index)];
    this.passedCount = 0;
    if (kind === 'failure') throw FAILED;
    if (kind === 'plain') sinkWatch.before = this.leave;
    else this.leave();
    const result = run(this.nextPassed);
    sinkWatch.before = undefined;
    this.passedCount = 0;
    if (this.isOutside) this.comeBack();
    return typeof result === 'number' ? result : Number(result === true);
  }

  private fail(error: unknown): never {
    if (!this.isOutside) this.leave();
    try {
      if (error !== FAILED) throw error;
      this.program.hostCalls[this.hostCall].run(this.nextPassed);
      throw new ArenaError('INVALID_ARGUMENT', `${OPERATION}: a check has failed that JavaScript passes`);
    } finally {
      this.passedCount = 0;
      this.isOutside = false;
      this.lives.unwind();
    }
  }
}
