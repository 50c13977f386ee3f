// Resolves what compiled code reads of the world that set-up made. A number or a boolean that can change is live: it
// gets a global, which each call fills and reads back. Anything else is compiled in, and each call checks that it stays.
import { globalVariable, type Variable } from '../ir/ir.js';
import { ANY, BOOLEAN, type Range } from '../ir/ranges.js';
import { refuse } from '../refusals.js';
import type { Accessor, VariableKind } from '../syntax.js';
import { exportedLets } from './marked.js';

export const MAX_LIVE = 1024;

export interface Live {
  readonly kind: 'live';
  readonly type: 'number' | 'boolean';
  readonly name: string;
  readonly variable: Variable;
  readonly holder: unknown;
  readonly reader: Accessor;
  /** Set once compiled code assigns to it. */
  writer?: Accessor;
}

export type Source =
  | Live
  | { readonly kind: 'fixed'; readonly value: unknown; readonly name: string }
  | { readonly kind: 'accessor'; readonly get: unknown; readonly set: unknown; readonly name: string };

/** `get(holder)` must go on giving `value`. */
export interface Guard {
  readonly name: string;
  readonly holder: unknown;
  readonly get: Accessor[0];
  readonly value: unknown;
}

export const isObject = (value: unknown): value is object =>
  typeof value === 'function' || (typeof value === 'object' && value !== null);
const canBeLive = (value: unknown): boolean => typeof value === 'number' || typeof value === 'boolean';

/** For a key that is not written out in the source: an index, or a string that was passed in. */
export function accessorFor(key: PropertyKey): Accessor {
  type Holder = Record<PropertyKey, unknown>;
  return [
    (holder) => (holder as Holder)[key],
    (holder, value) => void ((holder as Holder)[key] = value),
    (holder, numbers, index) => {
      const value = (holder as Holder)[key];
      if (typeof value === 'number') numbers[index] = value;
      return typeof value === 'number';
    },
    (holder, numbers, index) => void ((holder as Holder)[key] = numbers[index]),
  ];
}

/** Two closures give separate accessors of one variable. Writing through one and reading through the other shows it. */
function isSameVariable([get, set]: Accessor, [getOther]: Accessor): boolean {
  const [value, probe] = [get(undefined), {}];
  if (set === undefined || !Object.is(value, getOther(undefined))) return false;
  set(undefined, probe);
  const isSame = getOther(undefined) === probe;
  set(undefined, value);
  return isSame;
}

/** Whether a property is a module's export, in any of the forms that bundlers give those. */
function isExport(holder: object, { configurable, enumerable, get, set }: PropertyDescriptor): boolean {
  return (
    Reflect.get(holder, Symbol.toStringTag) === 'Module' ||
    (get !== undefined && !set && !configurable && enumerable === true)
  );
}

export class Setup {
  readonly lives: Live[] = [];
  readonly guards: Guard[] = [];
  /** Each throws if what was compiled in has been released. */
  readonly checks = new Map<object, () => unknown>();
  /** By holder and key. A variable's holder is its accessor, and a global's is its name. */
  private readonly sources = new Map<unknown, Map<unknown, Source>>();
  private readonly variables: Live[] = [];
  private readonly names = new Map<unknown, string>();

  /** The path by which compiled code first reached an object. */
  nameOf(value: unknown): string {
    return this.names.get(value) ?? (typeof value === 'function' ? value.name : 'an object');
  }

  variable(accessor: Accessor, name: string, kind: VariableKind): Source {
    return this.once(kind === 'global' ? name : accessor, undefined, () => {
      let value: unknown;
      try {
        value = accessor[0](undefined);
      } catch {
        refuse(`${name} has no value yet`, 'call compile last in set-up, after all that the function uses');
      }
      if (kind === 'constant') return this.fixed(value, name);
      if (kind === 'fixed' || !canBeLive(value)) return this.imported(undefined, accessor, name);
      return kind === 'global' ? this.live(name, undefined, accessor) : this.liveVariable(accessor, name);
    });
  }

  property(holder: object, key: PropertyKey, accessor: Accessor = accessorFor(key)): Source {
    return this.once(holder, typeof key === 'number' ? `${key}` : key, () => {
      const name = this.nameOf(holder) + (typeof key === 'number' ? `[${key}]` : `.${String(key)}`);
      let owner: object | null = holder;
      while (owner !== null && !Object.hasOwn(owner, key)) owner = Object.getPrototypeOf(owner);
      const descriptor = (owner && Object.getOwnPropertyDescriptor(owner, key)) ?? { configurable: true };
      const { configurable, get, set, value, writable } = descriptor;
      if (isExport(holder, descriptor)) return this.imported(holder, accessor, name);
      if (get || set) return this.accessor(owner as object, key, name);
      if ((!writable && !configurable) || holder === Math || holder === Number) return this.fixed(value, name);
      // An enum also maps each number back to its name.
      const isEnum =
        typeof value === 'number' && !Array.isArray(holder) && typeof Reflect.get(holder, value) === 'string';
      const isLength = key === 'length' && Array.isArray(holder);
      return canBeLive(value) && writable && !isEnum && !isLength
        ? this.live(name, holder, accessor)
        : this.guarded(holder, accessor, name);
    });
  }

  /** `identity` tells one `#name` from another. */
  privateField(holder: object, identity: object, accessor: Accessor, key: string): Source {
    return this.once(holder, identity, () => {
      const name = `${this.nameOf(holder)}.${key}`;
      let value: unknown;
      try {
        value = accessor[0](holder);
      } catch {
        refuse(`${this.nameOf(holder)} has no ${key}`, 'keep the objects of each class in an array of their own');
      }
      return canBeLive(value) ? this.live(name, holder, accessor) : this.guarded(holder, accessor, name);
    });
  }

  live(name: string, holder: unknown, reader: Accessor, range: Range = ANY): Live {
    if (this.lives.length === MAX_LIVE) {
      const cause = `${name} is one more than the ${MAX_LIVE} numbers from set-up that can be live`;
      refuse(cause, 'keep large state in the arena, as typed arrays or records, or freeze what never changes');
    }
    const type = typeof reader[0](holder) as Live['type'];
    const live: Live = {
      kind: 'live',
      type,
      name,
      variable: globalVariable(type === 'boolean' ? BOOLEAN : range),
      holder,
      reader,
    };
    this.lives.push(live);
    return live;
  }

  fixed(value: unknown, name: string): Source {
    if (isObject(value) && !this.names.has(value)) this.names.set(value, name);
    return { kind: 'fixed', value, name };
  }

  private once(holder: unknown, key: unknown, resolve: () => Source): Source {
    const known = this.sources.get(holder) ?? new Map<unknown, Source>();
    if (!known.has(key)) this.sources.set(holder, known.set(key, resolve()));
    return known.get(key) as Source;
  }

  private guarded(holder: unknown, [get]: Accessor, name: string): Source {
    const value = get(holder);
    this.guards.push({ name, holder, get, value });
    return this.fixed(value, name);
  }

  private accessor(owner: object, key: PropertyKey, name: string): Source {
    const { get, set } = Object.getOwnPropertyDescriptor(owner, key) as PropertyDescriptor;
    // Unlike a descriptor, these two allocate nothing.
    const lookUp = Reflect.get(Object.prototype, get ? '__lookupGetter__' : '__lookupSetter__');
    this.once(get ?? set, owner, () => this.guarded(owner, [(holder) => lookUp.call(holder, key)], name));
    return { kind: 'accessor', get, set, name };
  }

  private liveVariable(accessor: Accessor, name: string): Live {
    const known = this.variables.find(({ reader }) => isSameVariable(reader, accessor));
    return known ?? this.variables[this.variables.push(this.live(name, undefined, accessor)) - 1];
  }

  /** An import is a constant, unless it is a marked module's `export let`. */
  private imported(holder: unknown, accessor: Accessor, name: string): Source {
    const read: Accessor = [() => accessor[0](holder)];
    const exported = canBeLive(read[0](holder)) ? exportedLets().find((each) => isSameVariable(each, read)) : undefined;
    return exported ? this.liveVariable(exported, name) : this.guarded(holder, accessor, name);
  }
}
