import { FloatCell, type Passed, unpass } from '../../engine/floats.js';
import { copyBits } from '../../kernels/bit-fields.js';
import { copyForward } from '../../kernels/copy.js';
import type { Memory } from '../../kernels/memory.js';
import { canStore, Kind, loadNumber, storeNumber } from '../../kernels/numbers.js';
import { detached } from '../../support/errors.js';
import type { Type } from '../../types/type.js';
import type { RawView } from './view.js';

/** A value that is known to fit a view: a number, or else its bytes. Valid until the next value is checked. */
export type CheckedValue = FloatCell | DataView;

/** Encodes a value that is about to be written to `memory`, or compared with what it holds. */
export function encodeFor(operation: string, memory: Memory, type: Type, value: unknown): DataView {
  const encoded = type.encode(operation, value);
  if (memory.isDetached) throw detached(operation);
  return encoded;
}

/** Writes what `type.encode` gave. A bit field leaves the rest of its bytes as they are. */
export function writeEncoded(data: DataView, at: number, type: Type, encoded: DataView): void {
  if (type.mask === 0) copyForward(data, at, encoded, 0, type.size);
  else copyBits(data, at, encoded, 0, type);
}

/** Checks a value before anything changes. */
export function checkValue(operation: string, view: RawView, value: Passed): CheckedValue {
  return value instanceof FloatCell && view.kind !== Kind.None && (view.kind < Kind.Coded || canStore(view.kind, value))
    ? value
    : encodeFor(operation, view.memory, view.type, unpass(value));
}

const encodedNumber = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** As `checkValue`, where the bytes themselves are needed. */
export function encodeValue(operation: string, view: RawView, value: Passed): DataView {
  const checked = checkValue(operation, view, value);
  if (!(checked instanceof FloatCell)) return checked;
  storeNumber(encodedNumber, 0, view.kind, checked);
  return encodedNumber;
}

/** Writes a value into the element at `p`. The caller has checked both. */
export function writeValue({ fieldOffset, kind, memory, size }: RawView, p: number, value: CheckedValue): void {
  if (value instanceof FloatCell) storeNumber(memory.data, p + fieldOffset, kind, value);
  else copyForward(memory.data, p + fieldOffset, value, 0, size);
}

/** The value of the element at `p`, which the caller has checked: a cell for a number. */
export function readValue({ fieldOffset, kind, memory, type }: RawView, p: number): Passed {
  const at = p + fieldOffset;
  return kind === Kind.None ? (type.read(memory.data, at) as Passed) : loadNumber(memory.data, at, kind);
}

/** The error to throw from a loop that does not check `memory` after each callback: `DETACHED` if it has gone. */
export function detachedOr(operation: string, memory: Memory, error: unknown): unknown {
  return error instanceof TypeError && memory.isDetached ? detached(operation, { cause: error }) : error;
}
