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
 * They are for the callback of `vectorize`, and refuse operands of mixed types.
 */
export interface Expression<T extends NumberName = NumberName, Other extends NumberName = T> {
  /** The name of its type. */
  readonly type: T;
  /** This plus `other`. Allocates. @throws `INVALID_ARGUMENT` */
  add(other: Operand<Other>): Expression<T, Other>;
  /** This minus `other`. Allocates. @throws `INVALID_ARGUMENT` */
  sub(other: Operand<Other>): Expression<T, Other>;
  /** This times `other`. Allocates. @throws `INVALID_ARGUMENT` */
  mul(other: Operand<Other>): Expression<T, Other>;
  /** This over `other`. Integers truncate and saturate, and 0 / 0 is 0. Allocates. @throws `INVALID_ARGUMENT` */
  div(other: Operand<Other>): Expression<T, Other>;
  /** Minus this. Allocates. @throws `INVALID_ARGUMENT` */
  neg(): Expression<T, Other>;
  /** As `Math.abs`. The least `i32` stays as it is. Allocates. @throws `INVALID_ARGUMENT` */
  abs(): Expression<T, Other>;
  /** As `Math.min` of this and `other`. Allocates. @throws `INVALID_ARGUMENT` */
  min(other: Operand<Other>): Expression<T, Other>;
  /** As `Math.max` of this and `other`. Allocates. @throws `INVALID_ARGUMENT` */
  max(other: Operand<Other>): Expression<T, Other>;
  /** `max(least).min(most)`. Allocates. @throws `INVALID_ARGUMENT` */
  clamp(least: Operand<Other>, most: Operand<Other>): Expression<T, Other>;
  /** Rounds down. Allocates. @throws `INVALID_ARGUMENT` */
  floor(): Expression<T, Other>;
  /** Rounds up. Allocates. @throws `INVALID_ARGUMENT` */
  ceil(): Expression<T, Other>;
  /** Rounds towards zero. Allocates. @throws `INVALID_ARGUMENT` */
  trunc(): Expression<T, Other>;
  /** As `Math.round`. Allocates. @throws `INVALID_ARGUMENT` */
  round(): Expression<T, Other>;
  /** The square root of a float. Allocates. @throws `INVALID_ARGUMENT` */
  sqrt(this: Float): Expression<T, Other>;
  /** The sine of a float, with the same bits on every host. Allocates. @throws `INVALID_ARGUMENT` */
  sin(this: Float): Expression<T, Other>;
  /** The cosine of a float, with the same bits on every host. Allocates. @throws `INVALID_ARGUMENT` */
  cos(this: Float): Expression<T, Other>;
  /** e to the power of a float, with the same bits on every host. Allocates. @throws `INVALID_ARGUMENT` */
  exp(this: Float): Expression<T, Other>;
  /** Whether this is less than `other`. Allocates. @throws `INVALID_ARGUMENT` */
  lt(other: Operand<Other>): Mask;
  /** Whether this is at most `other`. Allocates. @throws `INVALID_ARGUMENT` */
  le(other: Operand<Other>): Mask;
  /** Whether this is greater than `other`. Allocates. @throws `INVALID_ARGUMENT` */
  gt(other: Operand<Other>): Mask;
  /** Whether this is at least `other`. Allocates. @throws `INVALID_ARGUMENT` */
  ge(other: Operand<Other>): Mask;
  /** Whether this equals `other`. NaN equals nothing. Allocates. @throws `INVALID_ARGUMENT` */
  eq(other: Operand<Other>): Mask;
  /** Whether this does not equal `other`. Allocates. @throws `INVALID_ARGUMENT` */
  ne(other: Operand<Other>): Mask;
  /** The bits that are set in both this integer and `other`. Allocates. @throws `INVALID_ARGUMENT` */
  and(this: Integer, other: Operand<Other>): Expression<T, Other>;
  /** The bits that are set in this integer or `other`. Allocates. @throws `INVALID_ARGUMENT` */
  or(this: Integer, other: Operand<Other>): Expression<T, Other>;
  /** The bits in which this integer and `other` differ. Allocates. @throws `INVALID_ARGUMENT` */
  xor(this: Integer, other: Operand<Other>): Expression<T, Other>;
  /** This integer with every bit flipped. Allocates. @throws `INVALID_ARGUMENT` */
  not(this: Integer): Expression<T, Other>;
  /** Shifts an integer left by `count` modulo 32. Allocates. @throws `INVALID_ARGUMENT` */
  shl(this: Integer, count: Operand<Other>): Expression<T, Other>;
  /** Shifts an integer right by `count` modulo 32, keeping the sign of an `i32`. Allocates. @throws `INVALID_ARGUMENT` */
  shr(this: Integer, count: Operand<Other>): Expression<T, Other>;
  /** Converts to `type`. A float truncates and saturates, and NaN gives 0. Allocates. @throws `INVALID_ARGUMENT` */
  to<To extends Type<number>>(type: To): NumberExpression<To>;
}

/** True or false for each element. */
export interface Mask {
  /** The name of its type. */
  readonly type: 'mask';
  /** Where both this and `other` hold. Allocates. @throws `INVALID_ARGUMENT` */
  and(other: Mask | boolean): Mask;
  /** Where this or `other` holds. Allocates. @throws `INVALID_ARGUMENT` */
  or(other: Mask | boolean): Mask;
  /** Where just one of this and `other` holds. Allocates. @throws `INVALID_ARGUMENT` */
  xor(other: Mask | boolean): Mask;
  /** Where this does not hold. Allocates. @throws `INVALID_ARGUMENT` */
  not(): Mask;
  /** `ifTrue` where this holds, and `ifFalse` elsewhere. Both are computed. Allocates. @throws `INVALID_ARGUMENT` */
  select(ifTrue: number | Choice, ifFalse: number | Choice): Choice;
  /** `ifTrue` where this holds, and `ifFalse` elsewhere. Both are computed. Allocates. @throws `INVALID_ARGUMENT` */
  select(ifTrue: Mask | boolean, ifFalse: Mask | boolean): Mask;
  /** `ifTrue` where this holds, and `ifFalse` elsewhere. Both are computed. Allocates. @throws `INVALID_ARGUMENT` */
  select<T extends NumberName, Other extends NumberName>(
    ifTrue: Expression<T, Other>,
    ifFalse: Operand<NoInfer<Other>>,
  ): Expression<T, Other>;
  /** `ifTrue` where this holds, and `ifFalse` elsewhere. Both are computed. Allocates. @throws `INVALID_ARGUMENT` */
  select<T extends NumberName, Other extends NumberName>(
    ifTrue: number | Choice,
    ifFalse: Expression<T, Other>,
  ): Expression<T, Other>;
  /** 1 or 0, as a number of `type`. Allocates. @throws `INVALID_ARGUMENT` */
  to<To extends Type<number>>(type: To): NumberExpression<To>;
}

/** A `select` between JS numbers. Like them, it takes the type of the other operand, or of the field that it is stored in. */
export interface Choice {
  /** The name of its type. */
  readonly type: 'choice';
  /** The choice as a number of `type`. Allocates. @throws `INVALID_ARGUMENT` */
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
