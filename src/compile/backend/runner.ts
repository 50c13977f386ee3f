// A call of a compiled function: the checks, the live numbers in, the program, and the live numbers out.
import type { Memory } from '../../kernels/memory.js';
import { ArenaError, detached, invalid, show } from '../../support/errors.js';
import { instantiate } from '../../wasm/binary.js';
import { Node, type Procedure, reachableFrom } from '../ir/ir.js';
import { get } from '../ir/nodes.js';
import { type Program, RESULTS } from '../lower/lower.js';
import { cacheGlobals } from '../passes/cache-globals.js';
import { inferRanges } from '../passes/infer-ranges.js';
import { shareVariables } from '../passes/share-variables.js';
import { simplify } from '../passes/simplify.js';
import type { Live } from '../setup/setup.js';
import type { Accessor } from '../syntax.js';
import { emit } from './emitter.js';
import { type Transfer, transferFor } from './transfer.js';

type Load = NonNullable<Accessor[2]>;
type Store = NonNullable<Accessor[3]>;

const OPERATION = 'compiled function';
/** Thrown through WebAssembly to end a call. */
const FAILED = {};

function optimise(entry: Procedure): void {
  reachableFrom(entry).forEach(shareVariables);
  cacheGlobals(reachableFrom(entry));
  for (const procedure of reachableFrom(entry)) {
    inferRanges(procedure);
    simplify(procedure);
  }
}

function loaderOf({ reader: [get, , load], type }: Live): Load {
  if (type === 'number' && load !== undefined) return load;
  return (holder, numbers, index) => {
    const value = get(holder);
    if (typeof value === type) numbers[index] = Number(value);
    return typeof value === type;
  };
}

function storerOf({ reader: [get], type, writer }: Live): Store {
  const [, set, , store] = writer as Required<Accessor>;
  if (type === 'boolean') return (holder, numbers, index) => set(holder, numbers[index] !== 0);
  // An engine boxes each fraction that is stored in a variable.
  return store ?? ((holder, numbers, index) => Object.is(get(holder), numbers[index]) || set(holder, numbers[index]));
}

function stale(name: string, change: string): ArenaError {
  return new ArenaError(
    'STALE_HANDLE',
    `${OPERATION}: ${name} ${change} since it was compiled; change it in place, or compile again`,
  );
}

export class Runner {
  /** The arguments go first. */
  readonly numbers: Float64Array;
  private readonly transfer: Transfer;
  private readonly checks: readonly (() => unknown)[];
  private readonly loads: readonly Load[];
  private readonly stores: readonly Store[];
  private readonly written: readonly number[];
  /** Where the numbers that are not arguments start. */
  private readonly missingAt: number;
  private readonly livesAt: number;
  /** The numbers of the next call out, and that call if it has ended the program. */
  private passed: number[] = [];
  private failure = 0;

  /** Throws whatever the host throws when it refuses the module. */
  constructor(
    private readonly program: Program,
    private readonly memory: Memory,
  ) {
    const { entry, missing, parameters, result, resultKind, setup } = program;
    const { lives } = setup;
    const items = [
      ...[...parameters, missing].map((variable) => ({ variable, isInput: true, isOutput: false })),
      ...[result, resultKind].map((variable) => ({ variable, isInput: false, isOutput: true })),
      ...lives.map(({ variable, writer }) => ({ variable, isInput: true, isOutput: writer !== undefined })),
    ];
    // An engine compiles a function at its first call. With `missing` negative, that call does nothing else.
    entry.body = [
      {
        kind: 'if',
        node: new Node('atMost', [new Node('constant', []), get(missing)]),
        consequent: entry.body,
        alternate: [],
      },
    ];
    optimise(entry);
    const module = emit(
      entry,
      items.map(({ variable }) => variable),
      memory.isShared,
    );
    const env = {
      memory: memory.wasmMemory,
      pass: (number: number) => this.passed.push(number),
      host: (index: number) => this.callOut(index),
    };
    this.transfer = transferFor(instantiate(module, env), items);
    this.numbers = this.transfer.numbers;
    this.missingAt = parameters.length;
    this.livesAt = items.length - lives.length;
    this.checks = [...setup.checks.values()];
    this.loads = lives.map(loaderOf);
    this.written = lives.flatMap(({ writer }, index) => (writer === undefined ? [] : index));
    this.stores = this.written.map((index) => storerOf(lives[index]));
    this.numbers[this.missingAt] = -1;
    this.transfer.run();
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

  /** Returns the result, or null if that is a number. A number is left in item 0 of `numbers`. */
  run(missing: number): unknown {
    const { missingAt, numbers, transfer } = this;
    numbers[missingAt] = missing;
    this.readIn();
    try {
      transfer.run();
    } catch (error) {
      this.fail(error);
    }
    this.writeBack();
    numbers[0] = numbers[missingAt + 1];
    const kind = this.program.returnsNumber ? -1 : numbers[missingAt + 2] | 0;
    return kind < 0 ? null : RESULTS[kind];
  }

  private readIn(): void {
    const { checks, livesAt, loads, memory, numbers } = this;
    const { guards, lives } = this.program.setup;
    if (memory.bytes[0] === undefined && memory.isDetached) throw detached(OPERATION);
    for (let index = 0; index < checks.length; index++) checks[index]();
    for (let index = 0; index < guards.length; index++) {
      const { get, holder, name, value } = guards[index];
      const current = get(holder);
      if (current !== value && !Object.is(current, value)) throw stale(name, 'has been replaced');
    }
    for (let index = 0; index < loads.length; index++) {
      const { holder, name, reader } = lives[index];
      if (!loads[index](holder, numbers, livesAt + index)) throw stale(name, `has become ${show(reader[0](holder))}`);
    }
  }

  private writeBack(): void {
    const { livesAt, numbers, stores, written } = this;
    const { lives } = this.program.setup;
    for (let index = 0; index < stores.length; index++)
      stores[index](lives[written[index]].holder, numbers, livesAt + written[index]);
  }

  private callOut(index: number): void {
    this.failure = index;
    if (this.program.hostCalls[index].isFailure) throw FAILED;
    this.runHostCall();
  }

  private runHostCall(): void {
    const { passed } = this;
    this.passed = [];
    this.program.hostCalls[this.failure].run(() => passed.shift() as number);
  }

  private fail(error: unknown): never {
    this.transfer.save();
    this.writeBack();
    if (error === FAILED) this.runHostCall();
    this.passed = [];
    throw error === FAILED
      ? new ArenaError('INVALID_ARGUMENT', `${OPERATION}: a check failed that JavaScript passes`)
      : error;
  }
}
