// Turns a routine's steps into the operations that loops.ts has. Each pass over a batch costs, so neighbours are fused.
import { type ElementField, isFloat, type Routine, type Step, type ValueName, withInputs } from '../graph.js';
import type { LoopName } from './loops.js';

/** A constant, an argument, the index, a field, or a loop's result. */
export interface LoopStep {
  readonly name: LoopName | 'constant' | 'argument' | 'index' | 'load';
  readonly inputs: readonly LoopStep[];
  readonly value: number;
  readonly field?: ElementField;
  readonly isUniform: boolean;
}

class Lowering {
  /** In order. Fusing leaves some that nothing needs. */
  readonly operations: LoopStep[] = [];
  readonly results = new Map<Step, LoopStep>();
  private readonly constants = new Map<number | '-0', LoopStep>();

  lower(step: Step): LoopStep {
    const { field, isUniform, primitive, type, value } = step;
    const [a, b, c] = step.inputs.map((input) => this.results.get(input) as LoopStep);
    switch (primitive) {
      case 'constant':
        return this.constant(type === 'u32' ? value >>> 0 : type === 'mask' ? value & 1 : value);
      case 'argument':
      case 'index':
      case 'load':
        return this.add({ name: primitive, inputs: [], value, field, isUniform });
      case 'convert':
        return this.convert(a, step.inputs[0].type, type);
      case 'lt':
        return this.loop('selectLess', a, b, 1, 0);
      case 'select':
        return step.inputs[0].primitive === 'lt'
          ? this.loop('selectLess', a.inputs[0], a.inputs[1], b, c)
          : this.loop('selectLess', 0, a, b, c);
      case 'not':
        return type === 'mask' ? this.loop('xor', a, 1) : this.rounded(type, this.loop('xor', a, -1));
      case 'shl':
        return this.rounded(type, this.loop('shl', a, value));
      case 'shr':
        return this.loop(type === 'u32' ? 'unsignedShr' : 'shr', a, value);
      case 'mul':
        // Adding −0 changes nothing, not even a zero's sign.
        return type === 'f32'
          ? this.loop('mulAddF32', a, b, -0)
          : this.rounded(type, this.loop(type === 'f64' ? 'mul' : 'imul', a, b));
      case 'add':
      case 'sub':
        return type === 'f32' ? this.sumF32(step, a, b) : this.rounded(type, this.loop(primitive, a, b));
      default: {
        const result = this.loop(primitive, a, b ?? a);
        const isExact = isFloat(type)
          ? primitive !== 'div' && primitive !== 'sqrt'
          : primitive === 'min' || primitive === 'max';
        return isExact ? result : this.rounded(type, result);
      }
    }
  }

  private sumF32({ inputs: [left, right], primitive }: Step, a: LoopStep, b: LoopStep): LoopStep {
    const isAdd = primitive === 'add';
    const negated = (each: LoopStep): LoopStep => (isAdd ? each : this.loop('neg', each));
    if (right.primitive === 'mul' && !b.isUniform && (isAdd || b.inputs[1].isUniform))
      return this.loop('mulAddF32', b.inputs[0], negated(b.inputs[1]), a);
    if (left.primitive === 'mul' && !a.isUniform && (isAdd || b.isUniform))
      return this.loop('mulAddF32', a.inputs[0], a.inputs[1], negated(b));
    return this.loop('mulAddF32', b, isAdd ? 1 : -1, a);
  }

  private convert(a: LoopStep, from: ValueName, to: ValueName): LoopStep {
    if (isFloat(to) || !isFloat(from)) return this.rounded(to, a);
    const least = to === 'u32' ? 0 : -(2 ** 31);
    return this.rounded(to, this.loop('min', this.loop('max', a, least), least + 2 ** 32 - 1));
  }

  /** Shifting by 0 truncates and wraps, and takes NaN as 0. */
  private rounded(type: ValueName, a: LoopStep): LoopStep {
    if (type === 'f32') return this.loop('toF32', a);
    const isSigned = ['imul', 'and', 'or', 'xor', 'shl'].includes(a.name);
    if (type === 'u32') return this.loop('unsignedShr', a, 0);
    return type === 'i32' && !isSigned ? this.loop('shr', a, 0) : a;
  }

  private loop(name: LoopName, ...operands: (LoopStep | number)[]): LoopStep {
    const inputs = operands.map((each) => (typeof each === 'number' ? this.constant(each) : each));
    const isScaled = name === 'mulAddF32' && inputs[1].isUniform;
    return this.add({
      name: isScaled ? 'scaleAddF32' : name,
      inputs,
      value: 0,
      isUniform: inputs.every(({ isUniform }) => isUniform),
    });
  }

  private constant(value: number): LoopStep {
    const key = Object.is(value, -0) ? '-0' : value;
    const operation = this.constants.get(key) ?? this.add({ name: 'constant', inputs: [], value, isUniform: true });
    this.constants.set(key, operation);
    return operation;
  }

  private add(operation: LoopStep): LoopStep {
    this.operations.push(operation);
    return operation;
  }
}

/** The operations that the stores need, in order, and the one for each store. */
export function lowered({ steps, stores }: Routine): [operations: LoopStep[], results: LoopStep[]] {
  const lowering = new Lowering();
  for (const step of steps) lowering.results.set(step, lowering.lower(step));
  const results = stores.map(({ step }) => lowering.results.get(step) as LoopStep);
  const needed = withInputs(results);
  return [lowering.operations.filter((operation) => needed.has(operation)), results];
}
