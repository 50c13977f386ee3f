// Leaving WebAssembly: to fail, to log, or to call the library.
import { StructType } from '../../types/struct.js';
import { UNREACHABLE } from '../ir/builder.js';
import type { Node } from '../ir/ir.js';
import { apply, applyWith } from '../ir/nodes.js';
import { refuse, showPlace } from '../refusals.js';
import type { ResultKind } from '../syntax.js';
import type { Context } from './context.js';
import { boolean, describe, type HostValue, number, SUBARRAY, UNDEFINED, type Value } from './values.js';

export type Run = (...values: unknown[]) => unknown;

/** Builds each of the parts, into one array that is used again. */
function builderOf(parts: readonly HostValue[]): (next: () => number) => unknown[] {
  const values: unknown[] = parts.map(() => undefined);
  return (next) => {
    for (let index = 0; index < parts.length; index++) values[index] = parts[index].build(next);
    return values;
  };
}

/** A value that JavaScript makes of others. */
export function built(context: Context, values: readonly Value[], make: (...parts: never[]) => unknown): HostValue {
  const parts = values.map((value) => toHost(context, value));
  const buildAll = builderOf(parts);
  return {
    kind: 'host',
    nodes: parts.flatMap(({ nodes }) => nodes),
    build: (next) => make(...(buildAll(next) as never[])),
    place: context.here(),
  };
}

/** Past this, an object holds itself. */
const MAX_DEPTH = 8;

function toHost(context: Context, value: Value, depth = 0): HostValue {
  const parts = (values: readonly Value[], make: (parts: unknown[]) => unknown): HostValue =>
    built(
      context,
      values.map((each) => toHost(context, each, depth + 1)),
      (...all) => make(all),
    );
  if (value.kind === 'host') return value;
  if (value.kind === 'number') return { kind: 'host', nodes: [value.node], build: (next) => next() };
  if (value.kind === 'boolean') return { kind: 'host', nodes: [value.node], build: (next) => next() !== 0 };
  if (value.kind === 'known') return { kind: 'host', nodes: [], build: () => value.value };
  if (value.kind === 'choice') {
    const options = value.options.map((option) => toHost(context, option ?? UNDEFINED, depth + 1));
    const buildAll = builderOf(options);
    const build = (next: () => number): unknown => {
      const index = next();
      return buildAll(next)[index];
    };
    return { kind: 'host', nodes: [value.index, ...options.flatMap(({ nodes }) => nodes)], build };
  }
  if (value.kind === 'object' && value.fields.has(SUBARRAY.whole)) {
    const fields = Object.values(SUBARRAY).map((key) => value.fields.get(key)?.read() as Value);
    return built(context, fields, (whole: Int8Array, first: number, length: number) =>
      whole.subarray(first, first + length),
    );
  }
  const type = value.kind === 'cursor' ? (value.type ?? value.root.layout.type) : undefined;
  if (type instanceof StructType) {
    const names = type.members.map(({ name }) => name);
    return parts(
      names.map((name) => context.member(value, name)),
      (all) => Object.fromEntries(names.map((name, at) => [name, all[at]])),
    );
  }
  if (value.kind !== 'object' || depth > MAX_DEPTH)
    refuse(`${describe(context, value)} cannot leave compiled code`, 'pass on its numbers');
  const fields = [...value.fields].filter(([key]) => typeof key === 'string');
  const blank = (): object => (value.prototype === Array.prototype ? [] : Object.create(value.prototype));
  return parts(
    fields.map(([, cell]) => cell.read()),
    (all) =>
      fields.reduce(
        (made, [key], at) => Object.defineProperty(made, key as string, { value: all[at], enumerable: true }),
        blank(),
      ),
  );
}

function addFailure(context: Context, values: readonly Value[], run: (...parts: never[]) => unknown): void {
  const { build, nodes } = built(context, values, run);
  context.builder.do(applyWith('fail', context.hostCalls.push({ kind: 'failure', run: build }) - 1, ...nodes));
}

interface CallOut {
  readonly returns: ResultKind;
  /** For a result that compiled code cannot use. */
  readonly name?: string;
  readonly isPlain?: boolean;
}

/** Calls `run` with the first of the values as `this`. */
export function callOut(context: Context, run: Run, all: readonly Value[], { isPlain, name, returns }: CallOut): Value {
  const { builder, hostCalls } = context;
  const [self, ...parts] = all.map((value) => toHost(context, value));
  const buildAll = builderOf(parts);
  let result: unknown;
  const call = (next: () => number): unknown => (result = run.apply(self.build(next), buildAll(next)));
  const nodes = [self, ...parts].flatMap((part) => part.nodes);
  const node = builder.keep(
    applyWith('host', hostCalls.push({ kind: isPlain ? 'plain' : 'general', run: call }) - 1, ...nodes),
  );
  if (returns === 'number') return number(node);
  if (returns === 'boolean') return boolean(apply('isTruthy', node));
  if (returns !== 'other') return returns === 'this' ? all[0] : UNDEFINED;
  return { kind: 'host', nodes: [], build: () => result, place: context.here(), name: `what ${name} returns` };
}

/** Adds the current place to the `hostCalls` that users see. */
export function listCallOut(context: Context, name: string): void {
  const place = context.here();
  context.callsOut.set(showPlace(place), { name, ...place });
}

/** Ends the call. Once the live numbers are written back, `raise` gets the values and throws. */
export function fail(context: Context, values: readonly Value[], raise: (...parts: never[]) => unknown): never {
  addFailure(context, values, raise);
  throw UNREACHABLE;
}

/** Fails unless a test holds. To give the library's own error, `raise` makes the call that the test has refused. */
export function check(
  context: Context,
  test: Node,
  values: readonly Value[],
  raise: (...parts: never[]) => unknown,
): void {
  context.builder.if(apply('not', test), () => addFailure(context, values, raise));
  context.builder.requireReachable();
}
