// The tables of docs/performance.md, in its order. A benchmark command that is given no filter prints these.

export interface Table {
  readonly rows: readonly string[];
  /** On Node, a column of times on the `js` back end. */
  readonly withJsTime?: boolean;
  /** On the five hosts, a line with each row's own time. */
  readonly withTime?: boolean;
  /** Fewer than usual, for rows that the README does not repeat. */
  readonly processes?: number;
}

export const HOST_TABLES: readonly Table[] = [
  {
    rows: ['compile: instrument, one block', 'compile: boids, one step', 'compile: shooter, one frame'],
    withTime: true,
  },
  { rows: ['records of f32, 24 accesses', 'records of mixed types, 72 accesses'] },
  { rows: ['vectorize, 100,000 particles in Columns, per particle'] },
  { rows: ['radixSort, 100,000 records of 32 B, per record'] },
  {
    rows: [
      'records of mixed types, 9 accesses',
      'HashMap of i32, get, 100,000 keys',
      'copyN, 32 B',
      'compile: Math.pow',
    ],
    processes: 1,
  },
];

export const NODE_TABLES: readonly Table[] = [
  {
    rows: [
      'compile: 100 metric lines',
      'compile: Pool, alloc and free',
      'compile: calling TextWriter.integer',
      'compile: calling an empty function',
    ],
  },
  {
    rows: [
      '10,000 records of mixed types, in a method, 144 accesses',
      'arrays of structs, 24 accesses',
      'wrapped ArrayBuffer of f32 records, 24 accesses',
      'packed records, 24 accesses',
      'bit fields through a cursor, 9 accesses',
      'asNumber through a cursor, 5 accesses',
      'code generation refused, 24 accesses',
      'no cursor: getAt and setAt, 9 accesses',
      'forEachN, 100,000 records of 32 B, per record',
    ],
  },
  {
    rows: [
      'addScaledN, 100,000 particles in Columns, per particle',
      'addScaledN, 1,024 f32 in a small arena',
      'vectorize without WebAssembly, Columns, per particle',
    ],
  },
  { rows: ['sort with a comparator, 100,000 records of 32 B, per record', 'snapshot and restore, 1 MiB'] },
  {
    rows: [
      'alloc 32 B, reset every 1,000',
      'StringMap, an LRU cache of 100,000, keys from bytes',
      'HashMap of f64, get then set, 100,000 keys',
      'Pool, alloc and free',
      'PriorityQueue, pop and push among 10,000 of 16 B',
      'Heap, free and alloc 16 to 1,024 B, 100,000 blocks',
    ],
  },
  { rows: ['TextWriter, a metrics line', 'parseDecimal, 6 digits', 'strchr, 4 KiB'] },
  {
    rows: [
      'Ring, write and read 128 f32, from JavaScript arrays',
      'Ring, write and read 128 f32, within the arena',
      'Ring, 32 B records to another thread, one by one',
      'MessageRing, formatting and sending a log line',
      'par forEachN, heavy arithmetic, 2 threads, per element',
      'par, an empty job',
    ],
    withJsTime: true,
  },
];
