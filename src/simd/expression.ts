import type { ArrayType } from '../types/array.js';
import type { StructType } from '../types/struct.js';
import type { Type } from '../types/type.js';
import type { NumberName } from './graph.js';

/** What a method takes: an expression of its own type, or a JS number, which takes that type. */
type Operand<T extends NumberName> = Pick<Expression<T>, 'type' | 'to'> | Choice | number;

type Float = { readonly type: 'f32' | 'f64' };
type Integer = { readonly type: 'i32' | 'u32' };
type Has<T, Name extends string> = `__${Name}` extends keyof T ? true : never;

/** The type that a stored number has in expressions. `never` where the compiler cannot tell, as for a Span. */
type NameOfNumber<T> =
  true extends Has<T, 'f32'>
    ? 'f32'
    : true extends Has<T, 'f64'>
      ? 'f64'
      : true extends Has<T, 'u32'> | Has<T, 'ptr'>
        ? 'u32'
        : true extends Has<T, 'i32'> | Has<T, 'i16'> | Has<T, 'u16'> | Has<T, 'i8'> | Has<T, 'u8'>
          ? 'i32'
          : never;
type Accepted<T> = [NameOfNumber<T>] extends [never] ? NumberName : NameOfNumber<T>;
/** An expression of unknown type goes with any other, and is checked at set-up. */
type NumberExpression<T> = Expression<NameOfNumber<T>, Accepted<T>>;

/**
 * A number that is computed for each element. Each method returns a new expression, and rounds or wraps to the type.
 * They are for the callback of `vectorize`, and refuse operands of mixed types. Each method allocates, at set-up.
 * @throws `INVALID_ARGUMENT` from each method
 */
export interface Expression<T extends NumberName = NumberName, Other extends NumberName = T> {
  /** The name of its type. */
  readonly type: T;
  /** This plus `other`. */
  add(other: Operand<Other>): Expression<T, Other>;
  /** This minus `other`. */
  sub(other: Operand<Other>): Expression<T, Other>;
  /** This times `other`. */
  mul(other: Operand<Other>): Expression<T, Other>;
  /** This over `other`. Integers truncate and saturate, and 0 / 0 is 0. */
  div(other: Operand<Other>): Expression<T, Other>;
  /** Minus this. */
  neg(): Expression<T, Other>;
  /** As `Math.abs`. The least `i32` stays as it is. */
  abs(): Expression<T, Other>;
  /** As `Math.min` of this and `other`. */
  min(other: Operand<Other>): Expression<T, Other>;
  /** As `Math.max` of this and `other`. */
  max(other: Operand<Other>): Expression<T, Other>;
  /** `max(least).min(most)`. */
  clamp(least: Operand<Other>, most: Operand<Other>): Expression<T, Other>;
  /** Rounds down. */
  floor(): Expression<T, Other>;
  /** Rounds up. */
  ceil(): Expression<T, Other>;
  /** Rounds towards zero. */
  trunc(): Expression<T, Other>;
  /** As `Math.round`. */
  round(): Expression<T, Other>;
  /** The square root of a float. */
  sqrt(this: Float): Expression<T, Other>;
  /** The sine of a float, with the same bits on every host. */
  sin(this: Float): Expression<T, Other>;
  /** The cosine of a float, with the same bits on every host. */
  cos(this: Float): Expression<T, Other>;
  /** e to the power of a float, with the same bits on every host. */
  exp(this: Float): Expression<T, Other>;
  /** Whether this is less than `other`. */
  lt(other: Operand<Other>): Mask;
  /** Whether this is at most `other`. */
  le(other: Operand<Other>): Mask;
  /** Whether this is greater than `other`. */
  gt(other: Operand<Other>): Mask;
  /** Whether this is at least `other`. */
  ge(other: Operand<Other>): Mask;
  /** Whether this equals `other`. NaN equals nothing. */
  eq(other: Operand<Other>): Mask;
  /** Whether this does not equal `other`. */
  ne(other: Operand<Other>): Mask;
  /** The bits that are set in both this integer and `other`. */
  and(this: Integer, other: Operand<Other>): Expression<T, Other>;
  /** The bits that are set in this integer or `other`. */
  or(this: Integer, other: Operand<Other>): Expression<T, Other>;
  /** The bits in which this integer and `other` differ. */
  xor(this: Integer, other: Operand<Other>): Expression<T, Other>;
  /** This integer with every bit flipped. */
  not(this: Integer): Expression<T, Other>;
  /** Shifts an integer left by `count` modulo 32. */
  shl(this: Integer, count: Operand<Other>): Expression<T, Other>;
  /** Shifts an integer right by `count` modulo 32, keeping the sign of an `i32`. */
  shr(this: Integer, count: Operand<Other>): Expression<T, Other>;
  /** Converts to `type`. A float truncates and saturates, and NaN gives 0. */
  to<To extends Type<number>>(type: To): NumberExpression<To>;
}

/** True or false for each element. Each method allocates, at set-up. @throws `INVALID_ARGUMENT` from each method */
export interface Mask {
  /** The name of its type. */
  readonly type: 'mask';
  /** Where both this and `other` hold. */
  and(other: Mask | boolean): Mask;
  /** Where this or `other` holds. */
  or(other: Mask | boolean): Mask;
  /** Where just one of this and `other` holds. */
  xor(other: Mask | boolean): Mask;
  /** Where this does not hold. */
  not(): Mask;
  /** `ifTrue` where this holds, and `ifFalse` elsewhere. Both are computed. */
  select(ifTrue: number | Choice, ifFalse: number | Choice): Choice;
  /** `ifTrue` where this holds, and `ifFalse` elsewhere. Both are computed. */
  select(ifTrue: Mask | boolean, ifFalse: Mask | boolean): Mask;
  /** `ifTrue` where this holds, and `ifFalse` elsewhere. Both are computed. */
  select<T extends NumberName, Other extends NumberName>(
    ifTrue: Expression<T, Other>,
    ifFalse: Operand<NoInfer<Other>>,
  ): Expression<T, Other>;
  /** `ifTrue` where this holds, and `ifFalse` elsewhere. Both are computed. */
  select<T extends NumberName, Other extends NumberName>(
    ifTrue: number | Choice,
    ifFalse: Expression<T, Other>,
  ): Expression<T, Other>;
  /** 1 or 0, as a number of `type`. */
  to<To extends Type<number>>(type: To): NumberExpression<To>;
}

/**
 * A `select` between JS numbers. Like them, it takes the type of the other operand, or of the field that it is stored
 * in. Each method allocates, at set-up.
 * @throws `INVALID_ARGUMENT` from each method
 */
export interface Choice {
  /** The name of its type. */
  readonly type: 'choice';
  /** The choice as a number of `type`. */
  to<To extends Type<number>>(type: To): NumberExpression<To>;
}

/** What a program reads of a value of type `T`: an expression, or an object or array of them. */
export type ExpressionOf<T> = T extends StructType
  ? { readonly [Name in keyof T['fields']]: ExpressionOf<T['fields'][Name]> }
  : T extends ArrayType<infer Element>
    ? readonly ExpressionOf<Element>[]
    : T extends Type<number>
      ? NumberExpression<T>
      : T extends Type<boolean>
        ? Mask
        : unknown;

/** What a program may return for a value of type `T`. What it leaves out keeps its bytes. */
export type ResultOf<T> = T extends StructType
  ? { readonly [Name in keyof T['fields']]?: ResultOf<T['fields'][Name]> }
  : T extends ArrayType<infer Element>
    ? { readonly [index: number]: ResultOf<Element> }
    : T extends Type<number>
      ? Operand<Accepted<T>>
      : T extends Type<boolean>
        ? Mask | boolean
        : never;
