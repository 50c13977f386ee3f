import { FloatCell } from '../engine/floats.js';
import { compareNumbers, Kind, loadNumber, storeNumber } from '../kernels/numbers.js';
import { Family, Type } from './type.js';
import { ValueMismatch } from './value-mismatch.js';

const operand = /* @__PURE__ */ new FloatCell();

/** @internal */ export class StoredNumber extends Type<number> {
  constructor(name: string, size: number, kind: Kind, layout: number[] = [Family.Number, kind], align = size) {
    super(name, size, align, layout, kind, kind < Kind.Coded ? kind : Kind.None);
  }

  read(data: DataView, at: number): number {
    return loadNumber(data, at, this.kind).value;
  }

  write(data: DataView, at: number, value: unknown): void {
    if (typeof value !== 'number') throw new ValueMismatch('a number', value);
    operand.value = value;
    storeNumber(data, at, this.kind, operand);
  }

  override equal(data: DataView, at: number, otherData: DataView, otherAt: number): boolean {
    return loadNumber(data, at, this.kind).value === loadNumber(otherData, otherAt, this.kind).value;
  }

  compare(data: DataView, at: number, otherData: DataView, otherAt: number): number {
    operand.value = loadNumber(otherData, otherAt, this.kind).value;
    return compareNumbers(loadNumber(data, at, this.kind), operand);
  }
}

/** @internal */ export class BigIntType extends Type<bigint> {
  constructor(
    name: string,
    readonly signed: boolean,
    readonly little: boolean,
  ) {
    super(name, 8, 8, [Family.BigInt, Number(signed), Number(little)]);
  }

  read(data: DataView, at: number): bigint {
    return this.signed ? data.getBigInt64(at, this.little) : data.getBigUint64(at, this.little);
  }

  write(data: DataView, at: number, value: unknown): void {
    if (typeof value !== 'bigint') throw new ValueMismatch('a bigint', value);
    data.setBigInt64(at, value, this.little);
  }

  compare(data: DataView, at: number, otherData: DataView, otherAt: number): number {
    for (let rank = 0; rank < 8; rank++) {
      const index = this.little ? 7 - rank : rank;
      const sign = rank === 0 && this.signed ? 0x80 : 0;
      const difference = (data.getUint8(at + index) ^ sign) - (otherData.getUint8(otherAt + index) ^ sign);
      if (difference !== 0) return difference;
    }
    return 0;
  }
}

/** @internal */ export class BoolType extends Type<boolean> {
  constructor() {
    super('bool', 1, 1, [Family.Bool]);
  }

  read(data: DataView, at: number): boolean {
    return data.getUint8(at) !== 0;
  }

  write(data: DataView, at: number, value: unknown): void {
    if (typeof value !== 'boolean') throw new ValueMismatch('a boolean', value);
    data.setUint8(at, value ? 1 : 0);
  }

  compare(data: DataView, at: number, otherData: DataView, otherAt: number): number {
    return Number(this.read(data, at)) - Number(this.read(otherData, otherAt));
  }
}

/**
 * The type of `f32` and its kin. Its mark tells them apart for `vectorize`, and exists only for the compiler. Each has a
 * key of its own, so that any of them can still be assigned to any other.
 */
export type NumberType<Name extends string> = Type<number> & { readonly [Key in `__${Name}`]?: never };

/** An integer from −128 to 127. */
export const i8: NumberType<'i8'> = /* @__PURE__ */ new StoredNumber('i8', 1, Kind.I8);
/** An integer from 0 to 255. */
export const u8: NumberType<'u8'> = /* @__PURE__ */ new StoredNumber('u8', 1, Kind.U8);
/** An integer from −32,768 to 32,767. */
export const i16: NumberType<'i16'> = /* @__PURE__ */ new StoredNumber('i16', 2, Kind.I16);
/** An integer from 0 to 65,535. */
export const u16: NumberType<'u16'> = /* @__PURE__ */ new StoredNumber('u16', 2, Kind.U16);
/** An integer from −2³¹ to 2³¹ − 1. */
export const i32: NumberType<'i32'> = /* @__PURE__ */ new StoredNumber('i32', 4, Kind.I32);
/** An integer from 0 to 2³² − 1. */
export const u32: NumberType<'u32'> = /* @__PURE__ */ new StoredNumber('u32', 4, Kind.U32);
/** A float of 4 bytes, with about 7 digits. */
export const f32: NumberType<'f32'> = /* @__PURE__ */ new StoredNumber('f32', 4, Kind.F32);
/** A float of 8 bytes, which holds any JS number. */
export const f64: NumberType<'f64'> = /* @__PURE__ */ new StoredNumber('f64', 8, Kind.F64);
/** Reading one allocates a bigint. */
export const i64: Type<bigint> = /* @__PURE__ */ new BigIntType('i64', true, true);
/** Reading one allocates a bigint. */
export const u64: Type<bigint> = /* @__PURE__ */ new BigIntType('u64', false, true);
/** One byte. Anything but 0 reads as true. */
export const bool: Type<boolean> = /* @__PURE__ */ new BoolType();
/** A 32-bit offset into the arena. */
export const ptr: NumberType<'ptr'> = /* @__PURE__ */ new StoredNumber('ptr', 4, Kind.U32);
