import type { Memory } from '../../kernels/memory.js';
import type { ElementField, Routine, RoutineRunner } from '../graph.js';
import { loadBatch, storeBatch } from './access.js';
import { type Instruction, LOOPS, registers, UNROLL } from './loops.js';
import { type LoopStep, lowered } from './lowering.js';

/** The batches that are in use at once should fit this many doubles, and so the first-level cache. */
const CACHED_REGISTERS = 3072;
const MAX_BATCH_LENGTH = 256;

/** A place in the registers, with what goes there or comes from there. */
interface Transfer {
  readonly field: ElementField;
  readonly place: number;
  readonly step: number;
}

/** Gives each operation that differs by element a batch's number. Those that are no longer needed give theirs up. */
function assignBatches(
  operations: readonly LoopStep[],
  results: readonly LoopStep[],
): [Map<LoopStep, number>, count: number] {
  const lastUses = new Map(operations.flatMap((operation) => operation.inputs.map((input) => [input, operation])));
  for (const result of results) lastUses.delete(result);
  const batches = new Map<LoopStep, number>();
  const free: number[] = [];
  let count = 0;
  for (const operation of operations.filter(({ isUniform }) => !isUniform)) {
    for (const input of new Set(operation.inputs))
      if (!input.isUniform && lastUses.get(input) === operation) free.push(batches.get(input) as number);
    // Fields and indices are filled in before all else, and so cannot follow anything.
    batches.set(operation, (operation.inputs.length > 0 ? free.pop() : undefined) ?? count++);
  }
  return [batches, count];
}

export class Interpreter implements RoutineRunner {
  private readonly batchLength: number;
  /** What the registers start with: the constants, and room for the other values that all elements share. */
  private readonly constants: Float64Array;
  private readonly argumentPlaces: Int32Array;
  private readonly indexPlace: number = -1;
  private readonly uniform: Instruction[] = [];
  private readonly varying: Instruction[] = [];
  private readonly loads: Transfer[] = [];
  private readonly stores: Transfer[];
  private readonly takesOffsets: boolean;

  constructor(
    routine: Routine,
    private readonly memory: Memory,
    private readonly args: Float64Array,
  ) {
    const [operations, results] = lowered(routine);
    const shared = operations.filter(({ isUniform }) => isUniform);
    const places = new Map(shared.map((operation, index) => [operation, index * UNROLL]));
    const [batches, batchCount] = assignBatches(operations, results);
    this.batchLength = Math.max(Math.min(CACHED_REGISTERS / batchCount, MAX_BATCH_LENGTH) & -UNROLL, UNROLL);
    this.constants = new Float64Array(shared.length * UNROLL);
    this.argumentPlaces = new Int32Array(args.length).fill(-1);
    for (const [operation, batch] of batches) places.set(operation, this.constants.length + batch * this.batchLength);
    const operandOf = (operation: LoopStep): [place: number, step: number] => [
      (places.get(operation) as number) | 0,
      operation.isUniform ? 0 : 1,
    ];
    for (const operation of operations) {
      const { field, inputs, isUniform, name, value } = operation;
      const [out] = operandOf(operation);
      if (name === 'constant') this.constants.fill(value, out, out + UNROLL);
      else if (name === 'argument') this.argumentPlaces[value] = out;
      else if (name === 'index') this.indexPlace = out;
      else if (name === 'load') this.loads.push({ field: field as ElementField, place: out, step: 1 });
      else {
        const [[a, aStep], [b, bStep], [c, cStep], [d, dStep]] = [0, 1, 2, 3].map((at) =>
          operandOf(inputs[at] ?? inputs[0]),
        );
        (isUniform ? this.uniform : this.varying).push({
          loop: LOOPS[name],
          out,
          a,
          aStep,
          b,
          bStep,
          c,
          cStep,
          d,
          dStep,
        });
      }
    }
    this.stores = routine.stores.map(({ field }, index) => {
      const [place, step] = operandOf(results[index]);
      return { field, place, step };
    });
    this.takesOffsets = routine.takesOffsets;
  }

  run(first: number, count: number, firstIndex: number): void {
    const { args, argumentPlaces, batchLength, indexPlace, loads, memory, stores, takesOffsets } = this;
    registers.set(this.constants);
    for (let arg = 0; arg < args.length; arg++) {
      for (let lane = 0; lane < UNROLL && argumentPlaces[arg] >= 0; lane++)
        registers[argumentPlaces[arg] + lane] = args[arg];
    }
    execute(this.uniform, UNROLL);
    const offset = takesOffsets ? first : 0;
    for (let done = 0; done < count; done += batchLength) {
      const n = Math.min(count - done, batchLength);
      const row = takesOffsets ? done : first + done;
      for (let index = 0; indexPlace >= 0 && index < n; index++)
        registers[indexPlace + index] = firstIndex + done + index;
      for (let index = 0; index < loads.length; index++) {
        const { field, place } = loads[index];
        loadBatch(memory, field, offset + field.address + row * field.stride, n, place);
      }
      execute(this.varying, n);
      for (let index = 0; index < stores.length; index++) {
        const { field, place, step } = stores[index];
        storeBatch(memory, field, offset + field.address + row * field.stride, n, place, step);
      }
    }
  }
}

function execute(instructions: readonly Instruction[], n: number): void {
  for (let index = 0; index < instructions.length; index++) instructions[index].loop(instructions[index], n);
}
