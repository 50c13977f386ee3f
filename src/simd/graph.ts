import type { Kind } from '../kernels/numbers.js';
import { ArenaError } from '../support/errors.js';

export type NumberName = 'f32' | 'f64' | 'i32' | 'u32';
export type ValueName = NumberName | 'mask';

export type Primitive =
  | ('constant' | 'argument' | 'index' | 'load')
  | ('add' | 'sub' | 'mul' | 'div' | 'min' | 'max' | 'neg' | 'abs' | 'sqrt' | 'floor' | 'ceil' | 'trunc')
  | ('lt' | 'le' | 'eq' | 'and' | 'or' | 'xor' | 'not' | 'shl' | 'shr' | 'select' | 'convert' | 'powerOfTwo');

/** A number that every element has. For element `i`, it lies at `address + i * stride`, and for a view, `first` further. */
export interface ElementField {
  /** For messages. */
  readonly path: string;
  readonly kind: Kind;
  readonly size: number;
  readonly address: number;
  readonly stride: number;
  /** The bytes around it that belong to its element, in the terms of `address`. No others may be read. */
  readonly elementStart: number;
  readonly elementEnd: number;
}

export interface Step {
  /** Its place in the graph. A step comes after its inputs. */
  readonly id: number;
  readonly primitive: Primitive;
  readonly type: ValueName;
  readonly inputs: readonly Step[];
  /** A constant's value, an argument's number, or a shift's count. */
  readonly value: number;
  readonly field?: ElementField;
  /** Whether it is the same for all elements, and so is computed once in a run. */
  readonly isUniform: boolean;
}

export interface Store {
  readonly field: ElementField;
  readonly step: Step;
}

/** What a back end is made from. */
export interface Routine {
  /** Only those that a store needs. */
  readonly steps: readonly Step[];
  readonly stores: readonly Store[];
  /** Whether `first` is an offset, and not an index. */
  readonly takesOffsets: boolean;
}

/** Runs a routine on `count` checked elements, whose indices start at `firstIndex`. */
export interface RoutineRunner {
  run(first: number, count: number, firstIndex: number): void;
}

/** Keeps a program's WebAssembly within what every engine compiles. docs/vectorize.md states it. */
export const MAX_STEPS = 4096;

export function isFloat(type: ValueName): boolean {
  return type === 'f32' || type === 'f64';
}

export class Graph {
  /** Set once the callback has returned. */
  isClosed = false;
  private readonly steps = new Map<string, Step>();

  /** Returns the step that is there already, if one is equal. */
  add(primitive: Primitive, type: ValueName, inputs: readonly Step[], value = 0, field?: ElementField): Step {
    const key = `${primitive} ${type} ${Object.is(value, -0) ? '-0' : value} ${field?.path} ${inputs[0]?.id} ${inputs[1]?.id} ${inputs[2]?.id}`;
    const known = this.steps.get(key);
    if (known !== undefined) return known;
    const id = this.steps.size;
    if (id === MAX_STEPS) {
      const cause = `${primitive} takes the program past ${MAX_STEPS} steps; split it into two`;
      throw new ArenaError('INVALID_ARGUMENT', `vectorize: ${cause}`);
    }
    const isUniform = primitive !== 'load' && primitive !== 'index' && inputs.every((input) => input.isUniform);
    const step = { id, primitive, type, inputs, value, field, isUniform };
    this.steps.set(key, step);
    return step;
  }

  /** The steps that the stores need, in order. */
  neededBy(stores: readonly Store[]): Step[] {
    return [...withInputs(stores.map(({ step }) => step))].sort((a, b) => a.id - b.id);
  }
}

/** Some nodes of a graph, and all that they are computed from. */
export function withInputs<Node extends { readonly inputs: readonly Node[] }>(nodes: readonly Node[]): Set<Node> {
  const needed = new Set(nodes);
  // A set's iteration also visits what is added meanwhile.
  for (const node of needed) for (const input of node.inputs) needed.add(input);
  return needed;
}
