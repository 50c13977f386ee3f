// A call of a compiled function: the checks, the live numbers in, the program, and the live numbers out.
import type { Memory } from '../../kernels/memory.js';
import { ArenaError, detached, invalid } from '../../support/errors.js';
import { instantiate } from '../../wasm/binary.js';
import { type Procedure, reachableFrom } from '../ir/ir.js';
import { type Program, RESULTS } from '../lower/lower.js';
import { cacheGlobals } from '../passes/cache-globals.js';
import { forwardStores } from '../passes/forward-stores.js';
import { inferRanges } from '../passes/infer-ranges.js';
import { shareVariables } from '../passes/share-variables.js';
import { simplify } from '../passes/simplify.js';
import { emit } from './emitter.js';
import { LiveNumbers, OPERATION } from './live-numbers.js';
import { transferFor } from './transfer.js';

/** Thrown through WebAssembly to end a call. */
const FAILED = {};

function optimise(procedures: readonly Procedure[]): void {
  procedures.forEach(shareVariables);
  cacheGlobals(procedures);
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
  /** The numbers of the next call out, and which call that is. */
  private passed: number[] = [];
  private hostCall = 0;

  /** Throws whatever the host throws when it refuses the module. */
  constructor(
    private readonly program: Program,
    private readonly memory: Memory,
  ) {
    const { entry, missing, parameters, result, resultKind, setup } = program;
    const items = [
      ...[...parameters, missing].map((variable) => ({ variable, isInput: true, isOutput: false })),
      ...[result, resultKind].map((variable) => ({ variable, isInput: false, isOutput: true })),
      ...setup.lives.map(({ variable, writer }) => ({ variable, isInput: true, isOutput: writer !== undefined })),
    ];
    const procedures = reachableFrom(entry);
    optimise(procedures);
    const module = emit(procedures, items, memory);
    // What the calls out remember would keep all of this alive.
    for (const procedure of procedures) procedure.body.length = 0;
    const env = {
      memory: memory.wasmMemory,
      pass: (number: number) => this.passed.push(number),
      host: (index: number) => this.callOut(index),
    };
    const exports = instantiate<{ prepare(): void }>(module, env);
    ({ numbers: this.numbers, run: this.enter, save: this.save } = transferFor(exports, items));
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
    if (memory.isWrapped && memory.isDetached) throw detached(OPERATION);
    numbers[missingAt] = missing;
    lives.read();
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

  private callOut(index: number): void {
    this.hostCall = index;
    if (this.program.hostCalls[index].isFailure) throw FAILED;
    this.runHostCall();
  }

  private runHostCall(): void {
    const { passed } = this;
    this.passed = [];
    this.program.hostCalls[this.hostCall].run(() => passed.shift() as number);
  }

  private fail(error: unknown): never {
    this.save();
    this.lives.write();
    if (error !== FAILED) throw error;
    this.runHostCall();
    throw new ArenaError('INVALID_ARGUMENT', `${OPERATION}: a check has failed that JavaScript passes`);
  }
}
