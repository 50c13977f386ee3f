import type { Backend } from '../arena/backing.js';
import type { RawView } from '../arena/views/view.js';
import { outOfLine } from '../engine/out-of-line.js';
import { requireFunction } from '../support/checks.js';
import { detached } from '../support/errors.js';
import { INSPECT, type Inspect, inspectSummary } from '../support/inspect.js';
import type { StructType } from '../types/struct.js';
import type { Type, ValueOf } from '../types/type.js';
import { argumentsOf } from './arguments.js';
import type { Expression, ExpressionOf, ResultOf } from './expression.js';
import { readableFields, storesOf } from './fields.js';
import { Graph, type Routine, type RoutineRunner } from './graph.js';
import { Interpreter } from './js/interpreter.js';
import { links } from './links.js';
import { checkRun, type ProgramSource, sourceOf } from './source.js';
import { Term } from './terms.js';
import { compileRoutine } from './wasm/runner.js';

type ArgumentTypes = Readonly<Record<string, Type<number> | Type<boolean>>>;
type Spans = Readonly<Record<string, { readonly view: RawView; readonly length: number }>>;

type StructOf<S> = S extends { readonly capacity: number; readonly type: infer T }
  ? T
  : S extends { readonly stride: number; readonly __struct?: infer T }
    ? T
    : never;
/** A Span keeps the type of its struct, but of a number only that it is one. */
type ElementOf<S> = S extends {
  readonly view: { readonly __struct?: infer T extends StructType; readonly fields: object };
}
  ? T
  : S extends { readonly view: { readonly type: infer T } }
    ? T
    : never;
type Fields<S> = [StructOf<S>] extends [never]
  ? { [Name in keyof S]: ElementOf<S[Name]> }
  : StructOf<S> extends StructType<infer F>
    ? F
    : never;
/** Turns a field that the source does not have into an error, which a callback's result would otherwise not get. */
type Exact<Result, Known> = { readonly [Name in keyof Result]: Name extends keyof Known ? unknown : never };

/** What `vectorize` returns. */
export interface Program<Args = unknown, First extends number = number> {
  /** The arguments, by name, for the runs that follow. They start as 0 or false. */
  readonly args: Args;
  /** Whether it runs as WebAssembly SIMD, or as JavaScript. The results are the same. */
  readonly backend: Backend;
  /**
   * Runs on `n` elements from `first`, and returns their end. `first` is an offset for a view, and otherwise an index.
   * No garbage.
   * @throws `OUT_OF_BOUNDS`, or `STALE_HANDLE` for released columns, before anything is written.
   */
  run(first: First, n: number): First;
}

/** This leaves the caller room to inline the setters of `args`, which take floats. */
const checkOutOfLine = /* @__PURE__ */ outOfLine(checkRun);

/** @internal */
export class CompiledProgram implements Program {
  /** How `Workers` knows a program without importing this class. */
  readonly flatarena = 'program';
  readonly backend: Backend;
  private readonly runner: RoutineRunner;

  constructor(
    readonly source: ProgramSource,
    routine: Routine,
    readonly args: object,
    readonly values: Float64Array,
  ) {
    const wasm = compileRoutine(routine, source.memory, values);
    this.backend = wasm === undefined ? 'js' : 'wasm';
    this.runner = wasm ?? new Interpreter(routine, source.memory, values);
    links.set(this, { source, values, instantiate: wasm?.instantiate });
  }

  /** Checks `n` elements from `first`, and returns their number. */
  check(first: number, n: number): number {
    return checkOutOfLine(this.source, first, n);
  }

  run(first: number, n: number): number {
    return this.runFrom(first, n, 0);
  }

  /** As `run`, with indices from `firstIndex`: for a worker's chunk. */
  runFrom(first: number, n: number, firstIndex: number): number {
    const count = this.check(first, n);
    if (count > 0) this.runner.run(first | 0, count | 0, firstIndex);
    return first + count * this.source.unit;
  }

  [INSPECT](_depth: number, options: unknown, inspect: Inspect): string {
    return inspectSummary('Program', () => ({ backend: this.backend, args: this.args }), options, inspect);
  }
}

/**
 * Compiles the same arithmetic for every element into one SIMD loop. This allocates, so call it at set-up.
 * @param source A struct's view, `Columns`, or an object of `Span`s in one arena.
 * @param argumentTypes The numbers to set in `args` before a run, such as `{ dt: f32 }`.
 * @param describe Runs once, now. It gets expressions for an element's fields, the arguments and the element's index, and
 * returns the fields to store. All reads see the element as it was before.
 * @throws `INVALID_ARGUMENT` for an unknown field, mixed types or too many steps; `OVERLAP` for spans that partly overlap.
 * @example
 * const fall = vectorize(balls, { dt: f32 }, (ball, { dt }) => ({ y: ball.y.add(ball.vy.mul(dt)) }));
 * fall.args.dt = 1 / 60;
 * fall.run(0, balls.capacity);
 */
export function vectorize<
  Source extends { readonly type: Type; readonly fields: object } | Spans,
  Types extends ArgumentTypes,
  Result extends { readonly [Name in keyof Fields<Source>]?: ResultOf<Fields<Source>[Name]> },
>(
  source: Source,
  argumentTypes: Types,
  describe: (
    element: { readonly [Name in keyof Fields<Source>]: ExpressionOf<Fields<Source>[Name]> },
    args: { readonly [Name in keyof Types]: ExpressionOf<Types[Name]> },
    index: Expression<'i32'>,
  ) => Result & Exact<Result, Fields<Source>>,
): Program<
  { -readonly [Name in keyof Types]: ValueOf<Types[Name]> },
  Source extends { alloc(): infer First extends number } ? First : number
> {
  const checked = sourceOf(source);
  if (checked.memory.isDetached) throw detached('vectorize');
  const graph = new Graph();
  const { args, terms, values } = argumentsOf(graph, argumentTypes);
  requireFunction('vectorize', describe);
  const index = new Term(graph, graph.add('index', 'i32', []));
  // The callback's types describe these same terms, for each field.
  const untyped = describe as (element: object, args: object, index: object) => unknown;
  const stores = storesOf(graph, checked, untyped(readableFields(graph, checked), terms, index));
  graph.isClosed = true;
  const routine = { steps: graph.neededBy(stores), stores, takesOffsets: checked.takesOffsets };
  return new CompiledProgram(checked, routine, args, values) as never;
}
