// From a function and all that it reaches to a program in the intermediate form.
import type { Arena } from '../../arena/arena.js';
import type { Import } from '../../wasm/binary.js';
import { Builder } from '../ir/builder.js';
import { globalVariable, type Procedure, type Variable } from '../ir/ir.js';
import { apply, constant, get } from '../ir/nodes.js';
import { isOfLibrary } from '../library/registry.js';
import { Refusal, refuse, type SourcePlace, showPlace, sourcePlace, unsupported } from '../refusals.js';
import type { MarkedFunction } from '../setup/marked.js';
import { Setup } from '../setup/setup.js';
import type { Expression, Statement } from '../syntax.js';
import { call } from './calls.js';
import { choose, each } from './choices.js';
import type { Context, Frame, HostCall } from './context.js';
import { lowerExpression } from './expressions.js';
import { isOfMaths } from './maths.js';
import { readMember, writeMember } from './members.js';
import { lowerStatement } from './statements.js';
import {
  describe,
  fromJavaScript,
  isUndefined,
  type LocalObject,
  optionsOf,
  type Single,
  UNDEFINED,
  type Value,
} from './values.js';

/** In operators and statements. */
const MAX_SIZE = 200_000;
/** Each attempt at a loop counts here too, so that a program that is too large is refused soon. */
const MAX_STEPS = 400_000;
const MAX_CALLS_SHOWN = 8;

/** What the result is, where it is not the number. */
export const RESULTS: readonly unknown[] = [false, true, undefined];

export interface Program {
  readonly entry: Procedure;
  readonly setup: Setup;
  readonly parameters: readonly Variable[];
  /** Whether each parameter may be left out. Bit `i` of `missing` says that it was. */
  readonly optional: readonly boolean[];
  readonly missing: Variable;
  /** The result is `result`, unless `resultKind` is an index into `RESULTS`. */
  readonly result: Variable;
  readonly resultKind: Variable;
  readonly returnsNumber: boolean;
  readonly hostCalls: readonly HostCall[];
  readonly imports: readonly Import[];
  readonly callsOut: readonly (SourcePlace & { readonly name: string })[];
}

/** The innermost frame of the user's own code. */
const usersFrame = (frame: Frame): Frame =>
  isOfMaths(frame.marked.module) || isOfLibrary(frame.marked) ? usersFrame(frame.caller as Frame) : frame;

class Lowering implements Context {
  readonly builder = new Builder();
  readonly setup = new Setup();
  readonly hostCalls: HostCall[] = [];
  readonly imports: Import[] = [];
  readonly callsOut: Context['callsOut'] = new Map();
  readonly copies: LocalObject[] = [];
  indexings = 0;
  cellReads = 0;
  frame: Frame;
  /** By place and way out, since a helper may be lowered many times. */
  readonly reports = new Map<string, string>();
  private readonly made = new Map<unknown, unknown>();
  private readonly numbers = new Map<unknown, number>();
  private steps = 0;

  constructor(
    readonly arena: Arena,
    marked: MarkedFunction,
  ) {
    const scope = { parent: undefined, contents: new Map() };
    this.frame = {
      caller: undefined,
      depth: 0,
      marked,
      signature: '',
      place: marked.syntax.place,
      scope,
      exit: undefined,
      return() {},
    };
  }

  readonly expression = (expression: Expression): Value => lowerExpression(this, expression);

  readonly statement = (statement: Statement): void => {
    if (this.builder.size > MAX_SIZE || ++this.steps > MAX_STEPS)
      this.giveUp(
        `the program has grown past ${MAX_SIZE} operations here`,
        'compile it in parts, or pass numbers rather than objects and closures to its long helpers',
      );
    if (this.builder.isReachable) this.attempt(() => lowerStatement(this, statement));
  };

  member(holder: Value, key: string | number | Value): Value {
    return readMember(this, holder, key);
  }

  assign(holder: Value, key: string | number | Value, value: Value): void {
    writeMember(this, holder, key, value);
  }

  call(callee: Value, values: readonly Value[], self?: Value): Value {
    return call(this, callee, values, self);
  }

  here(): SourcePlace {
    const { marked, place } = usersFrame(this.frame);
    return sourcePlace(marked.module.file, place);
  }

  once<Result>(key: unknown, make: () => Result): Result {
    if (!this.made.has(key)) this.made.set(key, make());
    return this.made.get(key) as Result;
  }

  numberOf(value: unknown): number {
    return this.numbers.get(value) ?? this.numbers.set(value, this.numbers.size).size - 1;
  }

  attempt(lower: () => void): boolean {
    try {
      lower();
      return true;
    } catch (error) {
      if (isOfLibrary(this.frame.marked) || !(this.placed(error) instanceof Refusal)) throw error;
      return false;
    }
  }

  placed(error: unknown): unknown {
    // The library's own refusals go on to the user's call of it, which may yet be made in JavaScript.
    if (!(error instanceof Refusal) || error.cause === undefined || isOfLibrary(this.frame.marked)) return error;
    this.report(error);
    return new Refusal();
  }

  giveUp(cause: string, wayOut: string): never {
    this.report(new Refusal(cause, wayOut));
    throw unsupported([...this.reports.values()]);
  }

  private report(error: Refusal): void {
    const place = showPlace(error.place ?? this.here());
    const calls: string[] = [];
    for (let frame = usersFrame(this.frame); frame.caller?.caller !== undefined; ) {
      const { name } = frame.marked.syntax;
      frame = usersFrame(frame.caller);
      calls.push(
        `  in ${name || 'a function'}, called at ${showPlace(sourcePlace(frame.marked.module.file, frame.place))}`,
      );
    }
    if (calls.length > MAX_CALLS_SHOWN) calls.splice(MAX_CALLS_SHOWN / 2, calls.length - MAX_CALLS_SHOWN, '  …');
    const key = place + error.wayOut;
    if (!this.reports.has(key))
      this.reports.set(key, [`${place}: ${error.cause}`, ...calls, `  way out: ${error.wayOut}`].join('\n'));
  }
}

/** @throws `UNSUPPORTED` */
export function lower(arena: Arena, root: object, marked: MarkedFunction): Program {
  const context = new Lowering(arena, marked);
  const { builder, callsOut, hostCalls, imports, reports, setup } = context;
  const { allArguments, parameters: patterns, rest } = marked.syntax;
  const [missing, result, resultKind, ...parameters] = Array.from({ length: 3 + patterns.length }, () =>
    globalVariable(),
  );
  const optional = patterns.map(([kind]) => kind === 'default');
  let returnsNumber = true;
  const argumentOf = (parameter: Variable, index: number): Value => {
    const isMissing = optional[index] ? apply('bitAnd', apply('shiftRight', get(missing), index), 1) : constant(0);
    return choose(context, isMissing, [{ kind: 'number', node: get(parameter) }, UNDEFINED]);
  };
  const finish = (value: Single): Value => {
    if (value.kind === 'number') builder.set(result, value.node);
    else if (value.kind !== 'boolean' && !isUndefined(value))
      refuse(
        `the function returns ${describe(context, value)}`,
        'return a number, a boolean or nothing. Put braces round the body of an arrow function',
      );
    if (!returnsNumber)
      builder.set(resultKind, value.kind === 'boolean' ? value.node : value.kind === 'number' ? -1 : 2);
    return UNDEFINED;
  };
  // With `missing` negative, a call does nothing.
  builder.if(apply('atMost', 0, get(missing)), () =>
    context.attempt(() => {
      if (rest !== undefined || allArguments !== undefined || patterns.length > 30)
        refuse(
          'the function takes any count of arguments, or more than 30',
          'name each, or pass them in a typed array',
        );
      const value = context.call(fromJavaScript(root), parameters.map(argumentOf));
      returnsNumber = optionsOf(value).every(({ kind }) => kind === 'number');
      each(context, value, finish);
    }),
  );
  if (reports.size > 0) throw unsupported([...reports.values()]);
  return {
    entry: builder.entry,
    setup,
    parameters,
    optional,
    missing,
    result,
    resultKind,
    returnsNumber,
    hostCalls,
    imports,
    callsOut: [...callsOut.values()],
  };
}
