// Every public call that takes an argument, with right arguments. New API joins this table.
import * as flat from 'flatarena';
import * as simd from 'flatarena/simd';
import { allowing, also, anything, bounded, count, flag, float, optional, options, size } from './wrong-values.js';

const { f32, i32, struct } = flat;
const Point = struct({ x: f32, y: f32 });
const nothing = () => 0;

const flip = ({ x, y }) => ({ x: y, y: x });
export const jobs = (arena) => ({ one: () => 1, flip: simd.vectorize(arena.view(Point), {}, flip) });

/** By owner, which is '' for the package itself: the object to call, and each method's arguments. */
export function callsOn(arena, workers) {
  const [ints, floats, points] = [i32, f32, Point].map((type) => arena.view(type));
  const triples = arena.view(flat.array(i32, 3));
  const mark = arena.mark();
  const [start, other] = [arena.alloc(64), arena.alloc(64)];
  const [first, last, target, n] = [bounded(start), bounded(start + 16), bounded(other), count(4)];
  const string = bounded(flat.allocString(arena, 'abc'));
  const cText = also('abc', 'a\0');
  const [point, bytes, numbers] = [{ x: float(1), y: float(2) }, Uint8Array.of(97, 98), new Int32Array(4)];
  const [value, toInts, toFloats, seed] = [float(1), optional(ints), optional(floats), optional(size(1))];
  const timeout = optional(also(float(1), -1, Number.NaN));
  const index = bounded(0);

  const span = new flat.Span(ints, start, 4);
  const vector = new flat.Vector(points, 4);
  const position = bounded(vector.extend(2));
  const pool = new flat.Pool(points, 4);
  const handle = bounded(pool.alloc());
  const map = new flat.HashMap(points, 4);
  const key = also(1, 2 ** 53);
  const columns = new flat.Columns(arena, Point, 4);
  const ring = new flat.Ring(ints, 8);
  ring.write(numbers);
  const messages = new flat.MessageRing(arena, 256);
  messages.writeText('a');
  const [message, claim] = [bounded(messages.peek()), bounded(messages.claim(8))];
  const table = new flat.StringTable(arena, { maxStrings: 4, maxBytes: 32 });
  table.intern('a');
  const writer = new flat.TextWriter(arena, 64);
  const writerOptions = options({ sink: allowing(nothing, (wrong) => wrong === undefined), wholeLines: flag() });
  const heap = new flat.Heap(arena, 256);
  const block = bounded(heap.alloc(8));
  const sessions = new flat.StringMap(ints, { maxEntries: 4, maxBytes: 32 });
  const entry = bounded(sessions.ensure('a'));
  const queue = new flat.PriorityQueue(points.fields.x, 4, { indexed: true });
  const queued = bounded(queue.push({ x: 1, y: 2 }));
  const queueKey = also(points.fields.x, points);
  const child = arena.child(64);
  const [cursor, row] = [
    arena.view(struct({ path: flat.array(Point, 2), ids: flat.array(i32, 2) })).cursor(),
    columns.cursor(),
  ];
  cursor.seek(start);
  const arenaOptions = options({ backend: optional(also('js', 'gpu')), shared: flag(), debug: flag() });
  const slice = [bytes, optional(bounded(0)), optional(bounded(2))];
  const policy = {
    forEachN: [ints, first, n, also('one', 'missing')],
    forEach: [ints, first, last, 'one'],
    generateN: [ints, first, n, 'one'],
    generate: [ints, first, last, 'one'],
    fillN: [ints, first, n, value],
    fill: [ints, first, last, value],
    copyN: [ints, first, n, target, toInts],
    move: [ints, first, last, target],
    transform: [ints, first, last, target, 'one', toInts],
    run: [also('flip', 'one'), first, n],
  };
  const each = (names, ...parameters) => Object.fromEntries(names.split(' ').map((name) => [name, parameters]));
  const aType = allowing(i32, (wrong) => wrong === f32);

  return {
    '': [
      flat,
      {
        ...each('addN multiplyN', floats, first, n, target, toFloats),
        addScaledN: [floats, first, n, target, value, toFloats],
        scaleN: [floats, first, n, value],
        clampN: [floats, first, n, float(0), value],
        ...each('sumN minN maxN', floats, first, n),
        convertPcmN: [floats, first, n, target, arena.view(flat.i16)],
        ...each(
          'lowerBound upperBound',
          ints,
          first,
          last,
          anything(1),
          allowing(nothing, (wrong) => wrong === undefined),
        ),
        ...each('copy equal swapRanges', ints, first, last, target, toInts),
        copyN: [ints, first, n, target, toInts],
        copyIf: [ints, first, last, target, nothing, toInts],
        copyIn: [ints, numbers, target, optional(n), optional(index)],
        copyOut: [ints, first, n, numbers, optional(index)],
        ...each('find count iota', ints, first, last, value),
        fill: [points, first, last, point],
        fillN: [floats, first, n, value],
        ...each('removeIf countIf findIf forEach generate partition', ints, first, last, nothing),
        ...each('unique sort', ints, first, last, optional(nothing)),
        ...each('forEachN generateN', ints, first, n, nothing),
        forEachUntilNul: [ints, first, nothing, optional(4)],
        ...each('move moveBackward radixSort', ints, first, last, target),
        reduce: [ints, first, last, anything(0), nothing],
        reverse: [ints, first, last],
        nthElement: [ints, first, bounded(start + 4), last, optional(nothing)],
        rotate: [ints, first, bounded(start + 4), last],
        transform: [ints, first, last, target, nothing, toInts],
        until: [also(anything(1), Number.NaN)],

        array: [aType, bounded(2)],
        aligned: [aType, also(16, 3, 0, 2)],
        asNumber: [also(flat.u64, i32)],
        bigEndian: [also(aType, flat.bool)],
        bits: [also(flat.u8, f32, flat.i24), allowing({ low: also(size(3), 0, 9) }, Array.isArray)],
        chars: [
          bounded(4),
          allowing(options({ encoding: optional(also('latin1', 'ascii')) }), (wrong) => typeof wrong === 'number'),
        ],
        union: [{ x: aType }],
        struct: [{ x: aType }, options({ packed: also(flag(), 3, 32), align: optional(also(4, 3, 0)) })],
        cHeader: [{ Point }],
        noInline: [nothing],
        generateCodeFor: [nothing],
        hexDump: [arena, first, bounded(4)],
        memoryMap: [arena],

        ...each('allocString tryAllocString', arena, cText),
        readString: [arena, string, optional(size(2))],
        writeString: [arena, first, bounded(8), cText],
        strlen: [arena, string],
        strnlen: [arena, string, size(2)],
        ...each('strcmp strcasecmp strstr', arena, string, string),
        strncmp: [arena, string, string, size(2)],
        memcmp: [arena, first, target, bounded(2)],
        compareString: [arena, string, 'abc', optional(size(2))],
        ...each('strlcpy strlcat', arena, first, string, bounded(8)),
        ...each('strchr strrchr', arena, string, 97),
        memchr: [arena, first, 97, bounded(2)],
        ...each('parseDecimal parseInteger', arena, first, last),
        forEachString: [arena, first, last, nothing],
        split: [arena, first, last, 44, nothing],
        hashBytes: [arena, first, last, seed],
        serve: [nothing, Object.assign(new EventTarget(), { postMessage: nothing })],

        Arena: [bounded(64), arenaOptions],
        Span: [ints, first, bounded(4)],
        Vector: [also(points, points.fields.x), bounded(4)],
        Pool: [points, bounded(4), options({ handleBits: optional(also(30, 31)) })],
        HashMap: [points, bounded(4), options({ seed })],
        Ring: [points, also(bounded(4), 0), options({ overwrite: flag() })],
        Columns: [arena, Point, bounded(4)],
        Heap: [arena, bounded(8)],
        StringMap: [points, { maxEntries: bounded(2), maxBytes: bounded(8), seed }],
        PriorityQueue: [queueKey, bounded(4), options({ indexed: flag() })],
        MessageRing: [arena, also(bounded(64), 63)],
        TextWriter: [arena, bounded(8), writerOptions],
        StringTable: [arena, { maxStrings: bounded(2), maxBytes: bounded(8), ignoreCase: flag(), seed }],
      },
    ],
    'static Arena': [
      flat.Arena,
      {
        wrap: [new ArrayBuffer(8), options({ window: optional({ start: bounded(0), end: bounded(8) }) })],
        from: [arena.snapshot(), arenaOptions],
        attach: [arena, bounded(child.offset)],
      },
    ],
    'static Vector': [flat.Vector, { attach: [points, bounded(vector.offset)] }],
    'static Pool': [flat.Pool, { attach: [points, bounded(pool.offset)] }],
    'static HashMap': [flat.HashMap, { attach: [points, bounded(map.offset)] }],
    'static Heap': [flat.Heap, { attach: [arena, bounded(heap.offset)] }],
    'static StringMap': [flat.StringMap, { attach: [ints, bounded(sessions.offset)] }],
    'static PriorityQueue': [flat.PriorityQueue, { attach: [queueKey, bounded(queue.offset)] }],
    'static Ring': [flat.Ring, { attach: [ints, bounded(ring.offset)] }],
    'static Columns': [flat.Columns, { attach: [arena, Point, bounded(columns.offset)] }],
    'static MessageRing': [flat.MessageRing, { attach: [arena, bounded(messages.offset)] }],
    'static StringTable': [flat.StringTable, { attach: [arena, bounded(table.offset)] }],
    'static TextWriter': [flat.TextWriter, { attach: [arena, bounded(writer.offset), writerOptions] }],
    'static Workers': [
      flat.Workers,
      { start: [arena, () => ({}), { threads: bounded(1), spawn: nothing, timeoutMs: also(timeout, 0) }] },
    ],
    Allocator: [
      arena,
      {
        ...each('alloc tryAlloc allocUnsafe tryAllocUnsafe', size(8), optional(also(8, 3, 0))),
        rewind: [bounded(mark)],
        root: [first],
      },
    ],
    Arena: [
      arena,
      {
        view: [aType],
        ...each('child tryChild', size(8)),
        ...each('typedArray tryTypedArray', also(Float32Array, Array, DataView), size(2)),
        snapshot: [
          allowing(also(new Uint8Array(arena.snapshotSize), new Uint8Array(8)), (wrong) => wrong === undefined),
        ],
        restore: [also(arena.snapshot(), new Uint8Array(80))],
        label: [start, 'name'],
      },
    ],
    StructType: [Point, { offsetOf: ['x'] }],
    View: [
      points.fields.x,
      { get: [first], set: [first, value], ...each('alloc tryAlloc', optional(size(1))), at: [first, count(1)] },
    ],
    StructView: [points, { get: [first], set: [first, point], cursor: [options({ unaligned: flag() })] }],
    ArrayView: [triples, { ...each('getAt offsetAt', first, index), setAt: [first, index, value] }],
    Cursor: [cursor, { seek: [also(first, start + 1)] }],
    "Columns' Cursor": [row, { seek: [index] }],
    // As a typed array does, an array's cursor takes '7' for 7, and converts any value.
    ArrayCursor: [cursor.ids, { get: [index], set: [index, anything(1)] }],
    'ArrayCursor of structs': [cursor.path, { at: [index] }],
    Span: [
      span,
      {
        ...each('at get', index),
        set: [index, value],
        subspan: [index, optional(bounded(2))],
        fill: [value],
        ...each('generate forEach', nothing),
        sort: [optional(nothing)],
        typedArray: [optional(also(Int32Array, Float32Array, nothing))],
      },
    ],
    Vector: [
      vector,
      {
        ...each('at get truncate', index),
        set: [index, point],
        ...each('push tryPush', point),
        ...each('insert tryInsert', position, point),
        ...each('extend tryExtend', size(1)),
        erase: [position, optional(bounded(vector.last))],
        swapRemove: [position],
        forEach: [nothing],
      },
    ],
    Pool: [pool, { ...each('free offsetOf', handle), has: [anything(1)], forEach: [nothing] }],
    HashMap: [
      map,
      {
        ...each('has find ensure tryEnsure delete', key),
        ...each('set trySet', key, point),
        get: [key, anything(0)],
        forEach: [nothing],
      },
    ],
    Heap: [
      heap,
      {
        ...each('alloc tryAlloc', size(8), optional(also(8, 3, 0, 2 ** 20))),
        ...each('realloc tryRealloc', block, size(8)),
        ...each('free sizeOf', block),
      },
    ],
    StringMap: [
      sessions,
      {
        ...each('has find ensure tryEnsure delete', 'b'),
        ...each('set trySet', 'b', value),
        get: ['a', anything(0)],
        ...each('findBytes ensureBytes tryEnsureBytes deleteBytes', ...slice),
        ...each('keyOf keyLength touch deleteAt', entry),
        forEach: [nothing],
      },
    ],
    PriorityQueue: [
      queue,
      {
        ...each('push tryPush', point),
        ...each('pushFrom tryPushFrom', first),
        ...each('remove update', queued),
        forEach: [nothing],
      },
    ],
    'wrapped Arena': [
      flat.Arena.wrap(new ArrayBuffer(8)),
      { rewrap: [options({ end: allowing(bounded(8), (wrong) => wrong === undefined) })] },
    ],
    Columns: [columns, { get: [index], set: [index, point], copyRow: [index, index] }],
    Ring: [
      ring,
      {
        push: [value],
        pop: [anything(0)],
        skip: [1],
        ...each('write read', numbers, optional(n), optional(index)),
        ...each('writeFrom readInto', ints, first, n),
        ...each('commit release', optional(bounded(1))),
        ...each('waitToRead waitToWrite waitToReadAsync waitToWriteAsync', optional(bounded(1)), timeout),
        forEach: [nothing],
      },
    ],
    MessageRing: [
      messages,
      {
        claim: [bounded(8)],
        commit: [claim, optional(bounded(4))],
        abort: [claim],
        write: [bytes, optional(bounded(2)), optional(index)],
        writeFrom: [arena, first, bounded(4)],
        writeText: [cText],
        lengthOf: [message],
        drain: [nothing],
        ...each('waitForMessage waitForMessageAsync', timeout),
      },
    ],
    StringTable: [
      table,
      {
        ...each('intern tryIntern', cText),
        ...each('internBytes tryInternBytes findBytes', ...slice),
        find: ['a'],
        offsetOf: [index],
        idOf: [0],
        forEach: [nothing],
      },
    ],
    TextWriter: [
      writer,
      {
        ...each('text tryText', cText),
        ...each('json tryJson', 'abc'),
        ...each('cString tryCString jsonCString tryJsonCString', arena, string, optional(size(2))),
        ...each(
          'integer tryInteger',
          allowing(1, (wrong) => typeof wrong === 'bigint'),
        ),
        ...each('number tryNumber', value),
        ...each('fixed tryFixed', value, bounded(2)),
        truncate: [index],
      },
    ],
    simd: [simd, { vectorize: [also(points, ints), also({ dt: also(aType, flat.u8) }, [f32]), also(flip, nothing)] }],
    Program: [simd.vectorize(points, {}, flip), { run: [first, n] }],
    "Columns' Program": [simd.vectorize(columns, {}, flip), { run: [index, n] }],
    Policy: [workers.seq, policy],
    'Policy par': [workers.par, policy],
    'Policy task': [workers.task, policy],
  };
}
