import { Kind } from '../kernels/numbers.js';
import { ArenaError, invalid } from '../support/errors.js';
import { Type } from '../types/type.js';
import { type Graph, isFloat, type NumberName, type Primitive, type Step, type ValueName } from './graph.js';
import { exponential, sine } from './polynomials.js';

const NUMBERS: readonly ValueName[] = ['f32', 'f64', 'i32', 'u32'];
const FLOATS: readonly ValueName[] = ['f32', 'f64'];
const INTEGERS: readonly ValueName[] = ['i32', 'u32'];
const BITS: readonly ValueName[] = ['i32', 'u32', 'mask'];

function refusal(cause: string): ArenaError {
  return new ArenaError('INVALID_ARGUMENT', `vectorize: ${cause}`);
}

/** The type that `to` or an argument names. */
export function nameOfType(what: string, type: unknown): NumberName {
  const name = ({ [Kind.F32]: 'f32', [Kind.F64]: 'f64', [Kind.I32]: 'i32', [Kind.U32]: 'u32' } as const)[
    (type as Type)?.kind as Kind.F32
  ];
  if (name !== undefined) return name;
  throw invalid('vectorize', what, 'f32, f64, i32 or u32', type instanceof Type ? type.name : type);
}

function constantOf(what: string, type: ValueName, value: unknown): number {
  if (typeof value !== (type === 'mask' ? 'boolean' : 'number')) {
    throw invalid(
      'vectorize',
      what,
      type === 'mask' ? 'a mask or a boolean' : `an ${type} expression or a number`,
      value,
    );
  }
  const number = Number(value);
  if (type === 'mask') return -number | 0;
  if (isFloat(type)) return type === 'f32' ? Math.fround(number) : number;
  // A constant such as 0x9e3779b1 stands for its bits in either type.
  if (Number.isInteger(number) && number >= -(2 ** 31) && number < 2 ** 32) return number | 0;
  throw invalid('vectorize', what, `an integer of 32 bits for ${type} (use to(f32) for fractions)`, value);
}

/** The step for an operand or a result, which must be of `type` or able to take it. */
export function stepOf(graph: Graph, what: string, type: ValueName, value: unknown): Step {
  if (!(value instanceof Symbolic)) return graph.add('constant', type, [], constantOf(what, type, value));
  if (value.graph !== graph) throw refusal(`${what} is an expression of another program`);
  if (value instanceof UntypedChoice) return value.stepFor(what, type);
  const { step } = value as Term;
  if (step.type === type) return step;
  const remedy = type === 'mask' ? 'compare it, as with ne(0)' : `convert it with to(${type})`;
  throw refusal(`${what} must be ${type}, but is ${step.type}; ${remedy}`);
}

abstract class Symbolic {
  constructor(readonly graph: Graph) {}

  [Symbol.toPrimitive](): never {
    throw refusal('an expression is not a JS number; use add, sub, mul and div for + - * /, and lt or gt for < and >');
  }
}

class UntypedChoice extends Symbolic {
  readonly type = 'choice';
  private readonly steps = new Map<ValueName, Step>();

  constructor(
    private readonly mask: Term,
    readonly options: readonly unknown[],
  ) {
    super(mask.graph);
  }

  to(type: unknown): Term {
    this.mask.check('to', ['mask']);
    return new Term(this.graph, this.stepFor('each operand of select', nameOfType('the argument of to', type)));
  }

  /** Keeps a stack of its own, since a chain of choices may be longer than the engine's allows. */
  stepFor(what: string, type: ValueName): Step {
    const isDue = (option: unknown): option is UntypedChoice =>
      option instanceof UntypedChoice && option.graph === this.graph && !option.steps.has(type);
    for (const stack = [this as UntypedChoice].filter(isDue); stack.length > 0; ) {
      const { graph, mask, options, steps } = stack[stack.length - 1];
      const inner = options.find(isDue);
      if (inner !== undefined) stack.push(inner);
      else {
        const inputs = options.map((each) => stepOf(graph, what, type, each));
        steps.set(type, graph.add('select', type, [mask.step, ...inputs]));
        stack.pop();
      }
    }
    return this.steps.get(type) as Step;
  }
}

export class Term extends Symbolic {
  constructor(
    graph: Graph,
    readonly step: Step,
  ) {
    super(graph);
  }

  get type(): ValueName {
    return this.step.type;
  }

  add(other: unknown): Term {
    return this.apply('add', NUMBERS, other);
  }

  sub(other: unknown): Term {
    return this.apply('sub', NUMBERS, other);
  }

  mul(other: unknown): Term {
    return this.apply('mul', NUMBERS, other);
  }

  div(other: unknown): Term {
    if (isFloat(this.check('div', NUMBERS))) return this.apply('div', FLOATS, other);
    // SIMD divides no integers, but a double holds their quotient closely enough to truncate it exactly.
    return this.convert('f64').div(this.operand('div', other).convert('f64')).convert(this.type);
  }

  neg(): Term {
    return this.apply('neg', NUMBERS);
  }

  abs(): Term {
    return this.check('abs', NUMBERS) === 'u32' ? this : this.apply('abs', NUMBERS);
  }

  min(other: unknown): Term {
    return this.apply('min', NUMBERS, other);
  }

  max(other: unknown): Term {
    return this.apply('max', NUMBERS, other);
  }

  clamp(least: unknown, most: unknown): Term {
    this.check('clamp', NUMBERS);
    return this.max(this.operand('clamp', least)).min(this.operand('clamp', most));
  }

  floor(): Term {
    return this.toWhole('floor');
  }

  ceil(): Term {
    return this.toWhole('ceil');
  }

  trunc(): Term {
    return this.toWhole('trunc');
  }

  round(): Term {
    if (!isFloat(this.check('round', NUMBERS))) return this;
    // Adding a half and rounding down would be wrong for the number just below a half, and for large odd ones.
    const above = this.ceil();
    return above.sub(0.5).gt(this).select(above.sub(1), above) as Term;
  }

  sqrt(): Term {
    return this.apply('sqrt', FLOATS);
  }

  sin(): Term {
    return sine<Term>(this, this.check('sin', FLOATS), false);
  }

  cos(): Term {
    return sine<Term>(this, this.check('cos', FLOATS), true);
  }

  exp(): Term {
    return exponential<Term>(this, this.check('exp', FLOATS));
  }

  lt(other: unknown): Term {
    return this.compare('lt', 'lt', other, false);
  }

  le(other: unknown): Term {
    return this.compare('le', 'le', other, false);
  }

  gt(other: unknown): Term {
    return this.compare('gt', 'lt', other, true);
  }

  ge(other: unknown): Term {
    return this.compare('ge', 'le', other, true);
  }

  eq(other: unknown): Term {
    return this.compare('eq', 'eq', other, false);
  }

  ne(other: unknown): Term {
    return this.compare('ne', 'eq', other, false).not();
  }

  and(other: unknown): Term {
    return this.apply('and', BITS, other);
  }

  or(other: unknown): Term {
    return this.apply('or', BITS, other);
  }

  xor(other: unknown): Term {
    return this.apply('xor', BITS, other);
  }

  not(): Term {
    return this.apply('not', BITS);
  }

  shl(count: unknown): Term {
    return this.shift('shl', count);
  }

  shr(count: unknown): Term {
    return this.shift('shr', count);
  }

  select(ifTrue: unknown, ifFalse: unknown): Term | UntypedChoice {
    this.check('select', ['mask']);
    const options = [ifTrue, ifFalse];
    const choice = new UntypedChoice(this, options);
    if (options.every((each) => typeof each === 'number' || each instanceof UntypedChoice)) return choice;
    const type = options.find((each) => each instanceof Term)?.type ?? 'mask';
    return new Term(this.graph, choice.stepFor('each operand of select', type));
  }

  to(type: unknown): Term {
    const isMask = this.check('to', [...NUMBERS, 'mask']) === 'mask';
    return isMask ? new UntypedChoice(this, [1, 0]).to(type) : this.convert(nameOfType('the argument of to', type));
  }

  /** Requires this to be of one of the types that a method takes, and returns its type. */
  check(method: string, types: readonly ValueName[]): ValueName {
    if (this.graph.isClosed)
      throw refusal(`${method} was called on an expression of another program, which is set up already`);
    if (types.includes(this.type)) return this.type;
    throw refusal(`${method} takes ${types.join(' or ')}, and not ${this.type}`);
  }

  /** A primitive whose inputs and result all have this type. */
  apply(primitive: Primitive, types: readonly ValueName[], ...others: unknown[]): Term {
    const type = this.check(primitive, types);
    return this.next(primitive, type, [this, ...others.map((other) => this.operand(primitive, other))]);
  }

  convert(type: ValueName): Term {
    return type === this.type ? this : this.next('convert', type, [this]);
  }

  private next(primitive: Primitive, type: ValueName, inputs: readonly Term[], value = 0): Term {
    return new Term(
      this.graph,
      this.graph.add(
        primitive,
        type,
        inputs.map(({ step }) => step),
        value,
      ),
    );
  }

  private operand(method: string, value: unknown): Term {
    return new Term(this.graph, stepOf(this.graph, `the operand of ${method}`, this.type, value));
  }

  private toWhole(primitive: Primitive): Term {
    return isFloat(this.check(primitive, NUMBERS)) ? this.apply(primitive, FLOATS) : this;
  }

  private compare(method: string, primitive: Primitive, other: unknown, isSwapped: boolean): Term {
    this.check(method, NUMBERS);
    const inputs = [this, this.operand(method, other)];
    return this.next(primitive, 'mask', isSwapped ? inputs.reverse() : inputs);
  }

  private shift(primitive: 'shl' | 'shr', count: unknown): Term {
    const type = this.check(primitive, INTEGERS);
    const counts = this.operand(primitive, count);
    if (counts.step.primitive === 'constant') return this.next(primitive, type, [this], counts.step.value & 31);
    // SIMD shifts all lanes alike, so each bit of the count chooses for itself.
    const byBit = (term: Term, bit: number): Term => counts.and(bit).eq(0).select(term, term[primitive](bit)) as Term;
    return [1, 2, 4, 8, 16].reduce(byBit, this);
  }
}
