// Calls. A function is inlined, unless it calls itself or is long and has been inlined already. Then it becomes a
// procedure, for the arguments that it is given: their numbers are its parameters, and the rest is compiled in.
import type { Region } from '../ir/builder.js';
import { Node, Procedure } from '../ir/ir.js';
import { isConstant } from '../ir/nodes.js';
import { callLibrary } from '../library/calls.js';
import { inLibrary, ownershipOf } from '../library/objects.js';
import { isOfLibrary, libraryFunction, mutableFieldsOf } from '../library/registry.js';
import { refuse } from '../refusals.js';
import { type MarkedFunction, markedFunction } from '../setup/marked.js';
import type { Statement } from '../syntax.js';
import { builtinFor } from './builtins.js';
import { birthOf, Cell, newArray, newObject, writeField } from './cells.js';
import { alongside, each, split } from './choices.js';
import { type Context, type Frame, inScope, type Scope } from './context.js';
import { built, fail } from './host.js';
import { declare, keyOf } from './patterns.js';
import { fieldKey, type PrivateKey } from './properties.js';
import {
  type Closure,
  describe,
  identityOf,
  isNullish,
  knownOf,
  type LocalObject,
  optionsOf,
  type Single,
  stable,
  UNDEFINED,
  type Value,
  withNodes,
} from './values.js';
import { declareVariable } from './variables.js';

/** In operators and statements. A longer function is inlined only once for the same arguments. */
const MAX_INLINED_SIZE = 400;
/** The library's functions are few, and a procedure would lose what is known of their integers. */
const MAX_INLINED_OF_LIBRARY = 2000;
const MAX_DEPTH = 100;

interface Callee {
  readonly marked: MarkedFunction;
  /** The function from set-up, or the closure. */
  readonly value: Single;
  /** Only a closure has one. */
  readonly scope: Scope | undefined;
}

interface Outlined {
  readonly procedure: Procedure;
  readonly result: Cell;
  /** Where it was written, and undefined until that has ended. */
  region?: Region;
}

/** What is known of one function for one kind of arguments. */
interface History {
  size: number;
  /** Where it was last inlined. That does not count if the loop is written again. */
  region?: Region;
  outlined?: Outlined;
}

/** Starts a constructor: `this` is `self`, which gets its fields once the parent class has had its turn. */
function beginConstructor(
  context: Context,
  { value, marked: { syntax } }: Callee,
  self: LocalObject,
  values: readonly Value[],
): void {
  const { frame } = context;
  const { scope } = frame;
  const giveFields = (): void => {
    const inner = frame.scope;
    frame.scope = scope;
    for (const [key, expression] of syntax.fields ?? []) {
      const name = keyOf(context, key);
      if (typeof name !== 'string' && name.kind !== 'private')
        refuse('a field with a computed name does not compile', 'name it');
      const field = fieldKey(context, name as PrivateKey);
      if (expression !== undefined) writeField(context, self, field, context.expression(expression));
      // Whether that empties it depends on TypeScript's options.
      else if (self.fields.has(field))
        refuse(`the field ${field} is declared again with no value`, 'write declare before it, or remove it');
    }
    frame.scope = inner;
  };
  frame.callSuper = (given) => {
    initialise(context, { kind: 'known', value: Object.getPrototypeOf(knownOf(value)) }, self, given);
    giveFields();
  };
  if (!syntax.isDerived) giveFields();
  else if (syntax.body === null) frame.callSuper(values);
}

/** Lowers a function's body. A `return` at its very end, with none before it, needs no variable. */
function runBody(context: Context, body: Statement | null): Value {
  const { builder, frame } = context;
  const result = new Cell(context);
  let direct: Value | undefined;
  builder.block((block) => {
    frame.return = (value) => {
      result.write(value);
      builder.break(block);
    };
    const [, variables, statements] = body?.[0] === 'block' ? body : ['', [], body ? [body] : []];
    const last = statements.at(-1);
    inScope(context, variables, () => {
      for (const statement of last?.[0] === 'return' ? statements.slice(0, -1) : statements)
        context.statement(statement);
      builder.requireReachable();
      if (last?.[0] === 'return') frame.place = last[1];
      const value = last?.[0] === 'return' ? context.expression(last[2]) : UNDEFINED;
      if (block.isTarget) result.write(value);
      else direct = value;
    });
  });
  builder.requireReachable();
  return direct ?? result.read();
}

function inline(
  context: Context,
  callee: Callee,
  signature: string,
  self: Value,
  values: readonly Value[],
  isNew = false,
): Value {
  const { marked, value } = callee;
  const { allArguments, body, ownName, parameters, place, rest, self: selfId, variables } = marked.syntax;
  const caller = context.frame;
  const depth = caller.depth + 1;
  if (depth > MAX_DEPTH)
    context.giveUp(
      `calls nest more than ${MAX_DEPTH} deep here`,
      'in a recursion, pass numbers rather than objects that are made within the call',
    );
  const implicit = [selfId, allArguments, ownName].filter((id) => id !== undefined);
  const scope = { parent: callee.scope, contents: new Map([...variables, ...implicit].map((id) => [id, undefined])) };
  const frame: Frame = { caller, depth, marked, signature, place, scope, exit: undefined, return() {} };
  context.frame = frame;
  try {
    if (selfId !== undefined) declareVariable(context, selfId, self);
    if (ownName !== undefined) declareVariable(context, ownName, value);
    if (allArguments !== undefined) declareVariable(context, allArguments, newArray(context, values));
    for (const [index, pattern] of parameters.entries()) declare(context, pattern, () => values[index] ?? UNDEFINED);
    if (rest !== undefined) declare(context, rest, () => newArray(context, values.slice(parameters.length)));
    for (const id of variables) if (scope.contents.get(id) === undefined) declareVariable(context, id, UNDEFINED);
    if (isNew) beginConstructor(context, callee, self as LocalObject, values);
    return runBody(context, body);
  } catch (error) {
    throw context.placed(error);
  } finally {
    context.frame = caller;
  }
}

/** All of a value but its numbers. */
function shapeOf(context: Context, value: Value | undefined): string {
  if (value === undefined || value.kind === 'number' || value.kind === 'boolean') return `${value?.kind}`;
  if (value.kind === 'choice')
    return context.once(value.options, () => `(${value.options.map((option) => shapeOf(context, option))})`);
  if (value.kind === 'cursor') return `${context.numberOf(value.root)}:${context.numberOf(value.type)}:${value.offset}`;
  return `${context.numberOf(value.kind === 'host' ? value.build : identityOf(value))}`;
}

/** Whether a value has variables of the current call behind it. */
const isOfCall = (value: Value): boolean =>
  optionsOf(value).some(
    (option) => option.kind === 'object' || (option.kind === 'closure' && option.scope !== undefined),
  );

/** The library passes on strides and kinds, so its constants are compiled in too. */
const isCompiledIn = ({ marked }: Callee, node: Node): boolean => isConstant(node) && isOfLibrary(marked);

function callProcedure(
  context: Context,
  callee: Callee,
  signature: string,
  history: History,
  all: readonly Value[],
): Value {
  const { builder } = context;
  const operands: Node[] = [];
  for (const value of all)
    withNodes(value, (node) => (isCompiledIn(callee, node) ? node : operands[operands.push(node) - 1]));
  const sharesVariables = [callee.value, ...all].some(isOfCall);
  if (history.outlined === undefined || history.outlined.region?.isVoid) {
    if (sharesVariables && builder.region.procedure !== builder.entry)
      refuse('a recursion within a recursion or a long function uses objects or closures of that', 'pass it numbers');
    const outlined: Outlined = (history.outlined = {
      procedure: new Procedure(),
      result: new Cell(context, birthOf(context), true),
    });
    builder.procedure(outlined.procedure, operands.length, (parameters) => {
      const [self, ...values] = all.map((value) =>
        withNodes(value, (node) => (isCompiledIn(callee, node) ? node : (parameters.shift() as Node))),
      );
      outlined.result.write(inline(context, callee, signature, self, values));
    });
    outlined.region = builder.region;
  }
  const { procedure, region, result } = history.outlined;
  // What it shares may come to hold other kinds of value.
  if (sharesVariables && region !== undefined) history.outlined = undefined;
  builder.do(new Node('call', operands, 0, undefined, undefined, procedure));
  return stable(context, result.read());
}

function callMarked(context: Context, callee: Callee, self: Value, given: readonly Value[]): Value {
  const { builder } = context;
  const { marked, value } = callee;
  const all = [marked.syntax.self === undefined ? UNDEFINED : self, ...given].map((each) => stable(context, each));
  let signature = [value, ...all].map((each) => shapeOf(context, each)).join();
  for (const each of isOfLibrary(marked) ? all : [])
    withNodes(each, (node) => {
      signature += isConstant(node) ? ` ${node.value} ${1 / node.value}` : ' ?';
      return node;
    });
  const history = context.once(signature, (): History => ({ size: 0 }));
  let isRecursive = false;
  for (let frame: Frame | undefined = context.frame; frame !== undefined; frame = frame.caller)
    isRecursive ||= frame.signature === signature;
  const isLong =
    !history.region?.isVoid && history.size > (isOfLibrary(marked) ? MAX_INLINED_OF_LIBRARY : MAX_INLINED_SIZE);
  if (isRecursive || (isLong && ![value, ...all].some(isOfCall)))
    return callProcedure(context, callee, signature, history, all);
  const { size } = builder;
  const result = inline(context, callee, signature, all[0], all.slice(1));
  history.size = builder.size - size;
  history.region = builder.region;
  return result;
}

function calleeOf(context: Context, value: Single): Callee {
  if (value.kind === 'closure') return { value, marked: value.marked, scope: value.scope };
  const marked = markedFunction(knownOf(value));
  if (marked !== undefined) return { value, marked, scope: undefined };
  const name = describe(context, value);
  if (inLibrary(context) && typeof knownOf(value) === 'function' && ownershipOf(context, knownOf(value)))
    refuse('it is not among the calls that compile', 'call it outside the compiled function');
  if (typeof knownOf(value) !== 'function')
    refuse(`${name} is called, but is no function`, 'call a function from set-up, or one that is made within the call');
  if (/\[native code\]/.test(Function.prototype.toString.call(knownOf(value))))
    refuse(
      `${name} is built in or bound, and does not compile`,
      'call it outside the compiled function, or write what it does with numbers, arrays and arrow functions',
    );
  refuse(
    `${name} is not from a marked module`,
    "if it is yours, put 'use flatarena' first in its module, and if it is a package's, use the plugin's include. Call the host's functions outside the compiled function",
  );
}

export function call(context: Context, callee: Value, values: readonly Value[], self: Value = UNDEFINED): Value {
  const kept = callee.kind === 'choice' ? values.map((value) => stable(context, value)) : values;
  return split(context, callee, identityOf, (group, isLeft) => {
    const option = group as Single;
    const receiver = alongside(context, self, callee, isLeft);
    const known =
      option.kind === 'known' && typeof option.value === 'function' ? (builtinFor(option.value) ?? option) : option;
    if (known.kind === 'builtin') return known.call(context, kept, receiver);
    const marked = libraryFunction(knownOf(option));
    if (marked !== undefined) {
      return callLibrary(context, knownOf(option), marked, [receiver, ...kept], ([first, ...rest]) =>
        callMarked(context, { value: option, marked, scope: undefined }, first, rest),
      );
    }
    if (!isNullish(option) || callee.kind !== 'choice')
      return callMarked(context, calleeOf(context, option), receiver, kept);
    const { file, line } = context.here();
    return fail(context, [], () => {
      throw new TypeError(`${file}:${line}: what is called is not a function`);
    });
  });
}

/** Runs a class's constructor on an object that exists already. */
function initialise(context: Context, classValue: Single, self: LocalObject, values: readonly Value[]): void {
  const kept = values.map((value) => stable(context, value));
  const result = inline(context, calleeOf(context, classValue), '', self, kept, true);
  if (!optionsOf(result).every((option) => option === self || isNullish(option)))
    refuse('a constructor returns another object', 'use a function instead');
}

export function construct(context: Context, callee: Value, values: readonly Value[]): Value {
  return each(context, callee, (option) => {
    const made = knownOf(option) as (new (...values: unknown[]) => unknown) | undefined;
    if (typeof made !== 'function') refuse(`new is given ${describe(context, option)}`, 'give it a class from set-up');
    if (made === (Error as unknown) || made.prototype instanceof Error)
      return built(context, values, (...all) => new made(...all));
    if ('BYTES_PER_ELEMENT' in made || Array.isArray(made.prototype))
      refuse(
        `a new ${made.name} is made within the call`,
        'make it in set-up with arena.typedArray, or write a short array as [0, 0, 0]',
      );
    if (mutableFieldsOf(Object.create(made.prototype)) !== undefined)
      refuse(`a new ${made.name} is made within the call`, 'make it in set-up');
    const self = newObject(context, made.prototype);
    context.setup.fixed(made.prototype, `${made.name}.prototype`);
    initialise(context, option, self, values);
    return self;
  });
}

export const closureOf = ({ builder, frame }: Context, id: number): Closure => ({
  kind: 'closure',
  marked: { ...frame.marked, id, syntax: frame.marked.module.functions[id] },
  scope: frame.scope,
  region: builder.region,
});
