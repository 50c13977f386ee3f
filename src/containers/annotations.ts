// The containers as users name them. Each is its class, under a type that takes either `Vector<typeof Body>` or the
// value and tag that the class itself takes: `Vector<number>`, `Vector<Value, Of>`.
import type { Type } from '../types/type.js';
import { HashMap as HashMapClass } from './hash-map.js';
import { Pool as PoolClass } from './pool.js';
import { Ring as RingClass } from './rings/ring.js';
import { Span as SpanClass } from './span.js';
import { StringMap as StringMapClass } from './string-map.js';
import { Vector as VectorClass } from './vector.js';

/** A bundler renames a class that has the same name as its constant here. */
function named<Class>(name: string, Class: Class): Class {
  return Object.defineProperty(Class, 'name', { value: name });
}

type Box<T> = { readonly content: T };

// `T extends Type ? … : T` would stay unresolved in a function that is generic in T. These conditions always hold, so
// they resolve at once, and inference picks the type. `Now` only keeps them from resolving here, at their declaration.
type ValueIn<T, Now> = Now & Box<T> extends Box<Type<infer Value> | infer Value> | Box<unknown> ? Value : never;
type TagIn<T, Of, Now> = Now & Box<T> extends Box<{ readonly __struct?: infer Tag }> | Box<unknown> ? Tag & Of : never;

/** From integers to values, of fixed capacity. */
export const HashMap: typeof HashMapClass = /* @__PURE__ */ named('HashMap', HashMapClass);
export type HashMap<T = unknown, Of = unknown, Now = unknown> = Now extends unknown
  ? HashMapClass<ValueIn<T, Now>, TagIn<T, Of, Now>>
  : never;

/** Records that come and go in any order, named by checked handles. */
export const Pool: typeof PoolClass = /* @__PURE__ */ named('Pool', PoolClass);
export type Pool<T = unknown, Of = unknown, Now = unknown> = Now extends unknown
  ? PoolClass<ValueIn<T, Now>, TagIn<T, Of, Now>>
  : never;

/** A queue of fixed capacity, from one producer to one consumer. */
export const Ring: typeof RingClass = /* @__PURE__ */ named('Ring', RingClass);
export type Ring<T = unknown, Of = unknown, Now = unknown> = Now extends unknown
  ? RingClass<ValueIn<T, Now>, TagIn<T, Of, Now>>
  : never;

/** A view with a range. It owns nothing. */
export const Span: typeof SpanClass = /* @__PURE__ */ named('Span', SpanClass);
export type Span<T = unknown, Of = unknown, Now = unknown> = Now extends unknown
  ? SpanClass<ValueIn<T, Now>, TagIn<T, Of, Now>>
  : never;

/** From strings or bytes to values, with keys that come and go. */
export const StringMap: typeof StringMapClass = /* @__PURE__ */ named('StringMap', StringMapClass);
export type StringMap<T = unknown, Of = unknown, Now = unknown> = Now extends unknown
  ? StringMapClass<ValueIn<T, Now>, TagIn<T, Of, Now>>
  : never;

/** A list of fixed capacity whose elements lie side by side. */
export const Vector: typeof VectorClass = /* @__PURE__ */ named('Vector', VectorClass);
export type Vector<T = unknown, Of = unknown, Now = unknown> = Now extends unknown
  ? VectorClass<ValueIn<T, Now>, TagIn<T, Of, Now>>
  : never;
