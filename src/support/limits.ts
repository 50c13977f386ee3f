/** The most bytes that an arena or a type can hold. With the bookkeeping, every offset fits a signed 32-bit integer. */
export const MAX_CAPACITY: number = 2 ** 31 - 2 ** 16;

/** The largest integer that no engine puts on the JS heap: 30 bits. Counters and hashes are masked with it. */
export const MAX_SMALL_INTEGER = 0x3fffffff;

/** The most arguments that a program of `vectorize` takes. A `par` or `task` call has room for as many. */
export const MAX_ARGUMENTS = 64;
