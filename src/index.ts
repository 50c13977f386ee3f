export { addN, addScaledN, clampN, multiplyN, scaleN } from './algorithms/arithmetic.js';
export { lowerBound, upperBound } from './algorithms/binary-search.js';
export type { Predicate } from './algorithms/callbacks.js';
export { copy, copyN } from './algorithms/copy.js';
export { copyIn, copyOut } from './algorithms/copy-outside.js';
export { equal } from './algorithms/equal.js';
export { fill, fillN } from './algorithms/fill.js';
export { copyIf, partition, removeIf, unique } from './algorithms/filter.js';
export { count, countIf, find, findIf } from './algorithms/find.js';
export { forEach, forEachN, forEachUntilNul } from './algorithms/for-each.js';
export { generate, generateN } from './algorithms/generate.js';
export { iota } from './algorithms/iota.js';
export { move, moveBackward } from './algorithms/move.js';
export type { TypedArray } from './algorithms/outside-arrays.js';
export { convertPcmN } from './algorithms/pcm.js';
export { radixSort } from './algorithms/radix-sort.js';
export { reduce } from './algorithms/reduce.js';
export { maxN, minN, sumN } from './algorithms/reductions.js';
export { reverse, rotate, swapRanges } from './algorithms/reorder.js';
export { type Compare, nthElement, sort } from './algorithms/sort.js';
export { transform } from './algorithms/transform.js';
export { NULL } from './arena/allocator.js';
export { Arena, type ArenaOptions, type RewrapOptions, type WrapOptions } from './arena/arena.js';
export type { Backend } from './arena/backing.js';
export { hexDump, memoryMap } from './arena/debug/reports.js';
export type { SharedArena } from './arena/sharing.js';
export type { ArrayCursor, Cursor, CursorOptions } from './arena/views/cursors/cursor.js';
export type { ArrayView, Elements, OwnView, StructView, View, ViewOf } from './arena/views/view.js';
// Declaration files name an inferred container by its class, which is exported below as `…Instance`.
export { HashMap, Pool, Ring, Span, StringMap, Vector } from './containers/annotations.js';
export { Columns } from './containers/columns.js';
export type { HashMap as HashMapInstance, HashMapOptions } from './containers/hash-map.js';
export { Heap } from './containers/heap.js';
export type { Handle, Pool as PoolInstance, PoolOptions } from './containers/pool.js';
export { PriorityQueue, type PriorityQueueOptions } from './containers/priority-queue.js';
export { MessageRing } from './containers/rings/message-ring.js';
export type { Ring as RingInstance, RingOptions } from './containers/rings/ring.js';
export type { Span as SpanInstance } from './containers/span.js';
export type { StringMap as StringMapInstance, StringMapOptions } from './containers/string-map.js';
export { TextWriter, type TextWriterOptions } from './containers/text-writer.js';
export type { Vector as VectorInstance } from './containers/vector.js';
export { disableCodeGeneration, generateCodeFor } from './engine/codegen.js';
export { noInline } from './engine/no-inline.js';
export type { NumberArray } from './kernels/numbers.js';
export type { Policy } from './parallel/policy.js';
export { serve } from './parallel/serve.js';
export { Workers, type WorkersOptions } from './parallel/workers.js';
export { forEachString, hashBytes, split } from './sentinels/byte-ranges.js';
export { compareString, memcmp, strcasecmp, strcmp, strncmp } from './sentinels/compare.js';
export { strlcat, strlcpy } from './sentinels/copy.js';
export { parseDecimal, parseInteger } from './sentinels/parse.js';
export { memchr, strchr, strrchr, strstr } from './sentinels/search.js';
export { type Last, type Sentinel, until, untilNul } from './sentinels/sentinel.js';
export { StringTable, type StringTableOptions } from './sentinels/string-table.js';
export { allocString, readString, strlen, strnlen, tryAllocString, writeString } from './sentinels/strings.js';
export { ArenaError, type ArenaErrorCode } from './support/errors.js';
export { aligned } from './types/aligned.js';
export { type ArrayType, array } from './types/array.js';
export { asNumber } from './types/as-number.js';
export { bigEndian } from './types/big-endian.js';
export { bits } from './types/bits.js';
export { cHeader } from './types/c-header.js';
export { type CharsOptions, chars } from './types/chars.js';
export { f16 } from './types/f16.js';
export { i24 } from './types/i24.js';
export type { Offset, OffsetOf } from './types/offset.js';
export {
  bool,
  f32,
  f64,
  i8,
  i16,
  i32,
  i64,
  type NumberType,
  ptr,
  u8,
  u16,
  u32,
  u64,
} from './types/scalars.js';
export { type StructOptions, type StructType, struct } from './types/struct.js';
export type { Type, ValueOf } from './types/type.js';
export { type UnionType, union } from './types/union.js';
