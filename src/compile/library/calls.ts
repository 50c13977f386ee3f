// A call of one of the library's functions. Its source is lowered as the user's is. If some of that does not compile,
// the user's whole call is made in JavaScript instead.
import { Allocator } from '../../arena/allocator.js';
import { Type } from '../../types/type.js';
import { apply, isConstant } from '../ir/nodes.js';
import { requireOwn } from '../lower/arena-bounds.js';
import { alongside, split } from '../lower/choices.js';
import type { Context } from '../lower/context.js';
import { callOut, fail, listCallOut, type Run } from '../lower/host.js';
import {
  fromJavaScript,
  knownOf,
  number,
  optionsOf,
  type Single,
  scalarNode,
  stable,
  type Value,
} from '../lower/values.js';
import { Refusal, refuse } from '../refusals.js';
import type { MarkedFunction } from '../setup/marked.js';
import { isObject } from '../setup/setup.js';
import type { LibraryFunctionSyntax, ResultKind } from '../syntax.js';
import { INTRINSICS } from './intrinsics.js';
import { inLibrary, owned } from './objects.js';
import { isOfLibraryClass, mutableFieldsOf } from './registry.js';
import { FOLDED, LISTED, PLAIN, RARE } from './roles.js';

/** Lowers the function's source. `this` is the first of the values. */
type Inline = (all: readonly Value[]) => Value;

const OUTSIDE = 'call it outside the compiled function';

const isLibraryObject = (value: unknown): value is object => isObject(value) && mutableFieldsOf(value) !== undefined;

/** Options with the same key differ only in where they lie, and can share their code. */
function keyOf(option: Single): unknown {
  const value = knownOf(option);
  if (!isLibraryObject(value)) return undefined;
  if (value instanceof Type || 'stride' in value) return value;
  return Reflect.get(value, '_key') ?? Reflect.get(value, 'view') ?? Reflect.get(value, 'type') ?? value.constructor;
}

/** Calls `lower` once for each kind of view or container that the values may be. */
function byKind(context: Context, values: readonly Value[], lower: Inline, at = 0): Value {
  if (at === values.length) return lower(values);
  return split(context, values[at], keyOf, (group, isLeft) => {
    const left = values.map((value, index) => (index === at ? group : alongside(context, value, values[at], isLeft)));
    return byKind(context, left, lower, at + 1);
  });
}

function folded(context: Context, run: Run, name: string, all: readonly Value[]): Value {
  const [self, ...values] = all.map((value) => {
    if (value.kind === 'known') return value.value;
    if (value.kind !== 'number' || !isConstant(value.node))
      refuse('it is given a value that is known only as the program runs', 'give it one from set-up');
    return value.node.value;
  });
  let result: unknown;
  try {
    result = run.apply(self, values);
  } catch {
    fail(context, [], () => run.apply(self, values));
  }
  // A plain object is one that the function fills anew each time.
  if (isObject(result) && Object.getPrototypeOf(result) === Object.prototype) result = { ...result };
  owned(context, result, name, 'table');
  return fromJavaScript(result);
}

function callLibraryOut(
  context: Context,
  run: Run,
  syntax: LibraryFunctionSyntax,
  all: readonly Value[],
  name: string,
): Value {
  // A subclass's methods may do anything.
  const isSubclass = (option: Single): boolean =>
    isLibraryObject(knownOf(option)) && !isOfLibraryClass(knownOf(option) as object);
  const isPlain = PLAIN.test(syntax.name) && !all.flatMap(optionsOf).some(isSubclass);
  return callOut(context, run, all, { returns: syntax.result as ResultKind, name, isPlain });
}

function lowerCall(
  context: Context,
  run: Run,
  syntax: LibraryFunctionSyntax,
  all: readonly Value[],
  inline: Inline,
): Value {
  const { body, name, result } = syntax;
  if (result === 'throws') return fail(context, all.slice(1), run);
  if (FOLDED.includes(name)) return folded(context, run, name, all);
  if (LISTED.includes(name)) listCallOut(context, `${name.split('.')[0]}.${knownOf(all[1])}`);
  if (RARE.includes(name) || LISTED.includes(name)) {
    const value = callLibraryOut(context, run, syntax, all, name);
    return result === 'number' ? number(apply('toIndex', scalarNode(value))) : value;
  }
  const value = INTRINSICS[name]?.(context, all.slice(1), all[0]);
  return value ?? (body === null ? refuse('it is not among the calls that compile', OUTSIDE) : inline(all));
}

function requireOwnArenas(context: Context, values: readonly Value[]): void {
  for (const value of values.flatMap(optionsOf).map(knownOf).filter(isLibraryObject)) {
    const holder = Reflect.get(value, 'view') ?? value;
    const arena = holder instanceof Allocator ? holder : (holder.arena ?? holder._arena);
    if (arena !== undefined) requireOwn(context, arena, context.setup.nameOf(value));
  }
}

/** A container of numbers has some methods as its own properties, whose functions have other names. */
function publicName(run: Run, { name }: LibraryFunctionSyntax, self: unknown): string {
  const own = isLibraryObject(self) ? Object.keys(self).find((key) => Reflect.get(self, key) === run) : undefined;
  return own === undefined ? name.replace('Allocator', 'Arena') : `${(self as object).constructor.name}.${own}`;
}

/** The call that the user wrote. */
function lowerOutermost(
  context: Context,
  run: Run,
  syntax: LibraryFunctionSyntax,
  all: readonly Value[],
  inline: Inline,
): Value {
  let value: Value | undefined;
  try {
    requireOwnArenas(context, all);
    context.builder.tentatively(() => (value = lowerCall(context, run, syntax, all, inline)));
  } catch (error) {
    // One with no cause lies in a callback, and has been reported.
    if (!(error instanceof Refusal) || error.cause === undefined) throw error;
    const name = publicName(run, syntax, knownOf(all[0]));
    const isFunction = (option: Single): boolean => option.kind === 'closure' || typeof knownOf(option) === 'function';
    if (all.flatMap(optionsOf).some(isFunction))
      refuse(`${name} takes a callback, and does not compile here: ${error.cause}`, error.wayOut as string);
    listCallOut(context, name);
    return callLibraryOut(context, run, syntax, all, name);
  }
  context.builder.requireReachable();
  return value as Value;
}

export function callLibrary(
  context: Context,
  run: unknown,
  { syntax }: MarkedFunction,
  given: readonly Value[],
  inline: Inline,
): Value {
  const lower = inLibrary(context) ? lowerCall : lowerOutermost;
  const kept = given.map((value) => stable(context, value));
  return byKind(context, kept, (all) => lower(context, run as Run, syntax, all, inline));
}
