// What a name stands for on an object from set-up, or on the prototype of one that is made within the call.
import { libraryProperty } from '../library/objects.js';
import { programProperty } from '../library/programs.js';
import { refuse } from '../refusals.js';
import { type MarkedFunction, markedFunction } from '../setup/marked.js';
import { isObject, type Source } from '../setup/setup.js';
import type { Accessor, MemberKind, VariableId } from '../syntax.js';
import type { Context } from './context.js';
import { describe, knownOf, refuseBuilt, type Single, UNDEFINED } from './values.js';
import { accessorOf } from './variables.js';
import { libraryMethod } from './views.js';

/** A `#private` name. */
export interface PrivateKey {
  readonly kind: 'private';
  readonly id: VariableId;
}

export type Name = string | number | PrivateKey;

/** A `value` is one that only the compiler has. The `get` and `set` of a private accessor are such values too. */
export type Property = Source | { readonly kind: 'value'; readonly value: Single };

/** The key of a field of an object that is made within the call. */
export function fieldKey(context: Context, key: Name): string | object {
  return typeof key === 'object' ? context.frame.marked.module.variables[key.id] : `${key}`;
}

/** The current function's own accessor, if it has the name written out. */
export function accessorIn(context: Context, key: Name): Accessor | undefined {
  const { id, module } = context.frame.marked;
  return typeof key === 'object' ? accessorOf(context, key.id) : module.properties[id]?.[key];
}

const classOf = (owner: object): MarkedFunction | undefined =>
  markedFunction(typeof owner === 'function' ? owner : Object.getOwnPropertyDescriptor(owner, 'constructor')?.value);

/** A `#private` name is known by its place in the source, so one class must not stand twice among the parents. */
function requireDistinctClasses(start: unknown, name: string): void {
  const seen = new Set<unknown>();
  for (let owner = start; isObject(owner); owner = Object.getPrototypeOf(owner)) {
    const syntax = classOf(owner)?.syntax ?? owner;
    if (seen.has(syntax)) refuse(`${name} belongs to a mixin that is applied twice`, 'apply it once');
    seen.add(syntax);
  }
}

/** A `#private` method or accessor, which its class has registered. */
function privateMethod(context: Context, start: unknown, { id }: PrivateKey, wanted: MemberKind): Single | undefined {
  const { module } = context.frame.marked;
  for (let owner = start; isObject(owner); owner = Object.getPrototypeOf(owner)) {
    const marked = classOf(owner);
    if (marked?.module !== module) continue;
    const [, , method] = marked.syntax.privateMethods?.find(([name, kind]) => name === id && kind === wanted) ?? [];
    if (method === undefined) continue;
    return context.once(`#${context.numberOf(owner)} ${method}`, () => ({
      kind: 'closure',
      marked: { ...marked, home: owner, id: method, syntax: module.functions[method] },
      scope: undefined,
      region: context.builder.root,
    }));
  }
  return undefined;
}

function privateProperty(context: Context, holder: Single, object: unknown, key: PrivateKey): Property {
  const variable = context.frame.marked.module.variables[key.id];
  const [name] = variable;
  const accessor = accessorOf(context, key.id);
  requireDistinctClasses(object, name);
  const isField = accessor[1] !== undefined;
  if (isField && holder.kind !== 'object')
    return context.setup.privateField(object as object, variable, accessor, name);
  const [value = UNDEFINED, get, set] = (['value', 'get', 'set'] as const).map((kind) =>
    privateMethod(context, object, key, kind),
  );
  return get || set ? { kind: 'accessor', get, set, name } : { kind: 'value', value };
}

export function propertyOf(context: Context, holder: Single, key: Name): Property {
  const { setup } = context;
  const object = holder.kind === 'object' ? holder.prototype : knownOf(holder);
  if (typeof key === 'object') return privateProperty(context, holder, object, key);
  if (object === null) return { kind: 'value', value: UNDEFINED };
  refuseBuilt(holder);
  if (!isObject(object))
    refuse(`${key} of ${describe(context, holder)} does not compile`, 'do this outside the compiled function');
  if (object instanceof DataView)
    refuse('a DataView does not compile', 'use a view or a cursor, with bigEndian or packed if need be');
  const method = libraryMethod(object, key);
  if (method !== undefined) return { kind: 'value', value: method };
  return (
    programProperty(context, object, key) ??
    libraryProperty(context, object, key) ??
    setup.property(object, key, accessorIn(context, key))
  );
}
