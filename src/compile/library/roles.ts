// Compiled code runs the library's own source. These are the functions for which it does something else.

/** Run while compiling, since all that they take is constant. */
export const FOLDED: readonly string[] = [
  'Arena.view',
  'Memory.array',
  'Sentinel.encodedFor',
  'checkArray',
  'describeKey',
  'isFloatKind',
  'isSameMemory',
  'itemsPerElement',
  'requireArena',
  'requireBytes',
  'requireSameType',
  'requireView',
  'until',
];

/** Rare work on what only JavaScript holds. It is called out to, but not listed in `hostCalls`. */
export const RARE: readonly string[] = [
  'Allocator._endContents',
  'ChildList.splits',
  'IdentityTable.splits',
  'Progress.setMarks',
  'StringMap._compactAndStore',
  'markAt',
  'nextAmongMarks',
  'setMark',
  'shiftMarks',
];

/** A call out that stands for the whole of the user's call, whose own result may be a record. */
export const LISTED: readonly string[] = ['StringMap._searchText'];

/** The calls out that touch nothing but the arena's bytes, unless they come to a sink. */
export const PLAIN: RegExp =
  /^(TextWriter\.|MessageRing\.(write|claim|commit)|StringTable\.|StringMap\._searchText|(compare|read|write)String$)/;

/** `intrinsics.ts` stands in for these. */
export const REPLACED = [
  'Allocator._contentsEnd',
  'Identity.requireReadmitted',
  'LoopCopies.find',
  'Visits.level',
  'canStore',
  'copyBytes',
  'encodeFor',
  'encodeValue',
  'fillBytes',
  'loadNumber',
  'readValue',
  'storeNumber',
  'unpass',
  'wordAt',
] as const;

/** `intrinsics.ts` stands in for these where it can do better than their source. */
export const SHORTENED = ['copyForward', 'pass', 'swapBytes'] as const;
