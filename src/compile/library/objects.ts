import { Identity } from '../../arena/container-base/identity.js';
import { Progress, Visits } from '../../containers/visits.js';
import { FloatCell } from '../../engine/floats.js';
import { Memory } from '../../kernels/memory.js';
import { globalVariable } from '../ir/ir.js';
import { ANY, BOOLEAN, INT32 } from '../ir/ranges.js';
import type { Context } from '../lower/context.js';
import { BY_NAME } from '../setup/marked.js';
import { isObject, type Live, ownerOf, type Source } from '../setup/setup.js';
import type { VariableId } from '../syntax.js';
import { liveField } from './live-state.js';
import { isOfLibrary, mutableFieldsOf } from './registry.js';

/**
 * How the library came by an object: as a field of one of its own, or from one of its modules. A module holds tables,
 * whose names are in capitals, and scratch space, whose content no call relies on.
 */
export type Ownership = 'field' | 'table' | 'scratch';

/** Stands for `memory.wasm`. */
export const KERNELS: object = {};

const PUBLIC_CONSTANT =
  /^(align|capacity|fields|first|last|length|maxBytes|maxEntries|maxStrings|offset|pointers|size|stride|type|view)$/;

export const inLibrary = ({ frame }: Context): boolean => isOfLibrary(frame.marked);

const ownerships = (context: Context): Map<unknown, Ownership> => context.once(ownerships, () => new Map());

export const ownershipOf = (context: Context, value: unknown): Ownership | undefined => ownerships(context).get(value);

export function owned(context: Context, value: unknown, name: string, ownership: Ownership): Source {
  if (isObject(value) && !ownerships(context).has(value)) ownerships(context).set(value, ownership);
  return context.setup.fixed(value, name);
}

/** A number that lasts only for the call. */
function scratch(name: string, value: unknown, range = INT32): Live {
  const type = typeof value === 'boolean' ? 'boolean' : 'number';
  const variable = globalVariable(type === 'boolean' ? BOOLEAN : range);
  return { kind: 'live', name, type, variable, reader: BY_NAME, writer: undefined };
}

export function libraryVariable(context: Context, id: VariableId): Source {
  const { topLevel, variables } = context.frame.marked.module;
  const [name, kind] = variables[id];
  const value = topLevel[id]?.[0]();
  if (kind === 'mutable') return context.once(variables[id], () => scratch(name, value));
  return owned(context, value, name, name === name.toUpperCase() ? 'table' : 'scratch');
}

function mutableField(context: Context, holder: object, key: string, name: string): Source {
  const { setup } = context;
  const value = Reflect.get(holder, key);
  if (typeof value !== 'number' && typeof value !== 'boolean') return setup.property(holder, key);
  return context.once(`${context.numberOf(holder)}.${key}`, () => {
    if (ownershipOf(context, holder) === 'scratch')
      return scratch(name, value, holder instanceof FloatCell ? ANY : INT32);
    if (holder instanceof Identity || holder instanceof Visits || holder instanceof Progress)
      return liveField(context, holder, key, name);
    return setup.property(holder, key);
  });
}

/** Each arena is compiled as if it had WebAssembly and no debug mode, so that all refuse the same code. */
function fieldOf(holder: object, key: string | number): unknown {
  if (key === '_tracker' || key === 'copyOutBuffer') return null;
  if (key === '_checkAllocation') return undefined;
  if (key === '_fastEnd') return Reflect.get(holder, '_end');
  return key === 'wasm' && holder instanceof Memory ? KERNELS : Reflect.get(holder, key);
}

/** Undefined for what is treated as a property of the user's would be: a subclass's fields, and the methods it calls. */
export function libraryProperty(context: Context, holder: object, key: string | number): Source | undefined {
  const mutable = mutableFieldsOf(holder);
  const ownership = ownershipOf(context, holder);
  const isPublicConstant = mutable !== undefined && PUBLIC_CONSTANT.test(`${key}`) && Object.hasOwn(holder, key);
  const isPlain = mutable === undefined && ownership !== undefined;
  if (!isPlain && !(inLibrary(context) ? mutable !== undefined : isPublicConstant)) return undefined;
  const name = `${context.setup.nameOf(holder)}.${key}`;
  const { get, set } = Object.getOwnPropertyDescriptor(ownerOf(holder, key) ?? holder, key) ?? {};
  if (get || set) return { kind: 'accessor', get, set, name };
  const value = fieldOf(holder, key);
  if (value !== undefined && mutable?.includes(`${key}`)) return mutableField(context, holder, `${key}`, name);
  return owned(context, value, name, ownership === 'scratch' ? ownership : 'field');
}
