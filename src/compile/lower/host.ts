// Leaving WebAssembly: to fail, or to log.
import { StructType } from '../../types/struct.js';
import { UNREACHABLE } from '../ir/builder.js';
import type { Node } from '../ir/ir.js';
import { apply, applyWith } from '../ir/nodes.js';
import { refuse } from '../refusals.js';
import type { Context } from './context.js';
import { describe, type HostValue, UNDEFINED, type Value } from './values.js';

/** A value that JavaScript makes of others. */
export function built(context: Context, values: readonly Value[], make: (...parts: never[]) => unknown): HostValue {
  const parts = values.map((value) => toHost(context, value));
  return {
    kind: 'host',
    nodes: parts.flatMap(({ nodes }) => nodes),
    build: (next) => make(...(parts.map((part) => part.build(next)) as never[])),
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
    const options = value.options.map((option) => option ?? UNDEFINED);
    return parts([{ kind: 'number', node: value.index }, ...options], ([index, ...all]) => all[index as number]);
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

export function callHost(
  context: Context,
  isFailure: boolean,
  values: readonly Value[],
  run: (...parts: never[]) => unknown,
): void {
  const { build, nodes } = built(context, values, run);
  context.builder.do(
    applyWith(isFailure ? 'fail' : 'host', context.hostCalls.push({ isFailure, run: build }) - 1, ...nodes),
  );
}

/** Ends the call. Once the live numbers are written back, `raise` gets the values and throws. */
export function fail(context: Context, values: readonly Value[], raise: (...parts: never[]) => unknown): never {
  callHost(context, true, values, raise);
  throw UNREACHABLE;
}

/** Fails unless a test holds. To give the library's own error, `raise` makes the call that the test has refused. */
export function check(
  context: Context,
  test: Node,
  values: readonly Value[],
  raise: (...parts: never[]) => unknown,
): void {
  context.builder.if(apply('not', test), () => callHost(context, true, values, raise));
  context.builder.requireReachable();
}
