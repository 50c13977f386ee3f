import type { RawView } from '../arena/views/view.js';
import { Kind } from '../kernels/numbers.js';
import { findByte } from '../kernels/scan.js';

/** Whether the element at `p` equals the value encoded in `wanted`, as C's `==` has it. */
export function matchesAt(view: RawView, p: number, wanted: DataView): boolean {
  const { data } = view.memory;
  const { kind, size } = view;
  const at = p + view.fieldOffset;
  if (kind === Kind.F32) return data.getFloat32(at, true) === wanted.getFloat32(0, true);
  if (kind === Kind.None || kind > Kind.U32) return view.type.equal(data, at, wanted, 0);
  if (size === 4) return data.getInt32(at, true) === wanted.getInt32(0, true);
  return size === 2 ? data.getInt16(at, true) === wanted.getInt16(0, true) : data.getInt8(at) === wanted.getInt8(0);
}

/** The first of `count` checked elements that equals the value encoded in `wanted`, or -1. */
export function findMatch(view: RawView, first: number, count: number, wanted: DataView): number {
  const { stride } = view;
  const end = first + count * stride;
  if (stride === 1 && view.kind !== Kind.None) return findByte(view.memory, first, end, wanted.getUint8(0));
  for (let p = first; p < end; p += stride) if (matchesAt(view, p, wanted)) return p;
  return -1;
}
