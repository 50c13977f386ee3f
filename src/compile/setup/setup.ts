// Resolves what compiled code reads of the world that set-up made. A number or a boolean that can change is live: it
// gets a global, which each call fills and reads back. Anything else is compiled in, and each call checks that it stays.
import { globalVariable, type Variable } from '../ir/ir.js';
import { ANY, BOOLEAN, type Range } from '../ir/ranges.js';
import { refuse } from '../refusals.js';
import type { Accessor, VariableKind } from '../syntax.js';
import { byKey } from './accessors.js';
import { exportedLets, markedFunction } from './marked.js';

export const MAX_LIVE = 1024;

/** A variable, or a property of `holder`. */
interface Place {
  readonly name: string;
  readonly reader: Accessor;
  readonly holder?: unknown;
  /** Unless it is private. */
  readonly key?: string | number;
}

export interface Live extends Place {
  readonly kind: 'live';
  readonly type: 'number' | 'boolean';
  readonly variable: Variable;
  /** Set once compiled code assigns to it. */
  writer: Accessor | undefined;
  /** Whether it is reached through an object that inherits it, on which an assignment would make a new one. */
  readonly isInherited?: boolean;
  /** Whether its accessor's `load` and `store` take a boolean too. */
  readonly takesBooleans?: boolean;
}

export type Source =
  | Live
  | { readonly kind: 'fixed'; readonly value: unknown; readonly name: string }
  | { readonly kind: 'accessor'; readonly get: unknown; readonly set: unknown; readonly name: string };

/** It must keep its value. */
export interface Guard extends Place {
  readonly value: unknown;
}

/** Does what the library's `finally` blocks would, since an error leaves compiled code at once. */
export interface Finaliser {
  begin(): void;
  unwind(): void;
}

export const isObject = (value: unknown): value is object =>
  typeof value === 'function' || (typeof value === 'object' && value !== null);
const canBeLive = (value: unknown): boolean => typeof value === 'number' || typeof value === 'boolean';

/** The object in the prototype chain of `holder` that has `key`. */
export const ownerOf = (holder: object | null, key: string | number): object | null =>
  holder === null || Object.hasOwn(holder, key) ? holder : ownerOf(Object.getPrototypeOf(holder), key);

/** Two closures give separate accessors of one variable. Writing through one and reading through the other shows it. */
function isSameVariable([get, set]: Accessor, [getOther]: Accessor): boolean {
  const [value, probe] = [get(), {}];
  if (set === undefined || !Object.is(value, getOther())) return false;
  set(undefined, probe);
  const isSame = getOther() === probe;
  set(undefined, value);
  return isSame;
}

/** Whether a property is a module's export, in any of the forms that bundlers give those. */
function isExport(holder: object, { configurable, enumerable, get, set }: PropertyDescriptor): boolean {
  return (
    Reflect.get(holder, Symbol.toStringTag) === 'Module' ||
    (get !== undefined &&
      !set &&
      !configurable &&
      enumerable === true &&
      !markedFunction(get) &&
      !Object.isFrozen(holder))
  );
}

export class Setup {
  readonly lives: Live[] = [];
  readonly guards: Guard[] = [];
  /** Each throws if what was compiled in has been released. */
  readonly checks = new Map<object, () => unknown>();
  readonly finalisers: Finaliser[] = [];
  /** By holder and key. A variable's holder is its accessor, and a global's is its name. */
  private readonly sources = new Map<unknown, Map<unknown, Source>>();
  private readonly variables: Live[] = [];
  private readonly names = new Map<unknown, string>();

  /** The path by which compiled code first reached an object. */
  nameOf(value: unknown): string {
    return this.names.get(value) ?? (typeof value === 'function' ? value.name : 'an object');
  }

  variable(reader: Accessor, name: string, kind: VariableKind): Source {
    return this.once(kind === 'global' ? name : reader, undefined, () => {
      let value: unknown;
      try {
        value = reader[0]();
      } catch {
        refuse(`${name} has no value yet`, 'call compile last in set-up, after all that the function uses');
      }
      if (kind === 'constant') return this.fixed(value, name);
      if (kind === 'fixed' || !canBeLive(value)) return this.imported({ name, reader });
      return kind === 'global' ? this.live({ name, reader }) : this.liveVariable(reader, name);
    });
  }

  property(holder: object, key: string | number, given?: Accessor): Source {
    const known = this.sources.get(holder)?.get(`${key}`);
    if (known !== undefined) return known;
    const name = typeof key === 'number' ? `${this.nameOf(holder)}[${key}]` : `${this.nameOf(holder)}.${key}`;
    const reader = given ?? byKey(holder, key);
    return this.once(holder, `${key}`, () => this.resolve({ name, reader, holder, key }, holder, key));
  }

  /** `identity` tells one `#name` from another. */
  privateField(holder: object, identity: object, reader: Accessor, key: string): Source {
    return this.once(holder, identity, () => {
      const place = { name: `${this.nameOf(holder)}.${key}`, reader, holder };
      let value: unknown;
      try {
        value = reader[0](holder);
      } catch {
        refuse(`${this.nameOf(holder)} has no ${key}`, 'keep the objects of each class in an array of their own');
      }
      return canBeLive(value) ? this.live(place) : this.guarded(place);
    });
  }

  keysOf(holder: object): string[] {
    const count = (): number => {
      let keys = 0;
      for (const _ in holder) keys++;
      return keys;
    };
    this.guarded({ name: `the list of keys of ${this.nameOf(holder)}`, reader: [count] });
    return Object.keys(holder);
  }

  live({ holder, key, name, reader }: Place, range: Range = ANY): Live {
    if (this.lives.length === MAX_LIVE) {
      const cause = `${name} is one more than the ${MAX_LIVE} numbers from set-up that can be live`;
      refuse(cause, 'keep large state in the arena, as typed arrays or records, or freeze what never changes');
    }
    const type = typeof reader[0](holder, key) as Live['type'];
    const variable = globalVariable(type === 'boolean' ? BOOLEAN : range);
    const live: Live = { name, reader, holder, key, kind: 'live', type, variable, writer: undefined };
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

  private resolve(place: Place, holder: object, key: string | number): Source {
    const owner = ownerOf(holder, key);
    const descriptor = (owner && Object.getOwnPropertyDescriptor(owner, key)) ?? { configurable: true };
    const { configurable, get, set, value, writable } = descriptor;
    if (isExport(holder, descriptor)) return this.imported(place);
    if (get || set) {
      // Unlike a descriptor, these two allocate nothing.
      const lookUp = Reflect.get(Object.prototype, get ? '__lookupGetter__' : '__lookupSetter__');
      this.once(get ?? set, owner, () => this.guarded({ name: place.name, reader: [() => lookUp.call(owner, key)] }));
      return { kind: 'accessor', get, set, name: place.name };
    }
    if ((!writable && !configurable) || holder === Math || holder === Number) return this.fixed(value, place.name);
    if (owner !== holder && canBeLive(value)) {
      this.guarded({ name: place.name, reader: [() => Object.hasOwn(holder, key)] });
      const inherited = this.property(owner as object, key, place.reader);
      return inherited.kind === 'live' ? { ...inherited, name: place.name, isInherited: true } : inherited;
    }
    // An enum also maps each number back to its name.
    const isConstant = Array.isArray(holder)
      ? key === 'length'
      : typeof value === 'number' && typeof Reflect.get(holder, value) === 'string';
    return canBeLive(value) && writable && !isConstant ? this.live(place) : this.guarded(place);
  }

  private guarded({ holder, key, name, reader }: Place): Source {
    const value = reader[0](holder, key);
    this.guards.push({ name, reader, holder, key, value });
    return this.fixed(value, name);
  }

  private liveVariable(reader: Accessor, name: string): Live {
    const known = this.variables.find((live) => isSameVariable(live.reader, reader));
    return known ?? this.variables[this.variables.push(this.live({ name, reader })) - 1];
  }

  /** An import is a constant, unless it is a marked module's `export let`. */
  private imported(place: Place): Source {
    const read = (): unknown => place.reader[0](place.holder, place.key);
    const exported = canBeLive(read()) ? exportedLets().find((each) => isSameVariable(each, [read])) : undefined;
    return exported ? this.liveVariable(exported, place.name) : this.guarded(place);
  }
}
