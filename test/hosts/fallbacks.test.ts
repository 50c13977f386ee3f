import { runInNewContext } from 'node:vm';
import { Arena, addN, array, bigEndian, bool, f32, f64, fillN, Span, struct, u8, u64 } from 'flatarena';
import { expect, test } from 'vitest';
import { expectCode } from '../helpers/arenas.js';
import { run, runScript } from '../helpers/processes.js';

const without = (...lacks) => JSON.parse(runScript('test/hosts/program.ts', lacks));
const evaluate = (source, flags = []) => run(process.execPath, [...flags, '--input-type=module', '-e', source]).trim();

test('the results are the same whatever the host refuses', () => {
  const full = without();
  expect(full).toMatchObject({ backend: 'wasm', forced: 'wasm', compiledForFreshClosures: 0 });
  // The accessors of two kinds of number, two loops and a record writer.
  expect(full.attempts.compile).toBe(5);
  const { hash } = full;
  expect(without('eval')).toMatchObject({ hash, backend: 'wasm', attempts: { compile: 1 } });
  expect(without('switch')).toMatchObject({ hash, attempts: { compile: 0 } });
  expect(without('wasm', 'eval')).toMatchObject({ hash, backend: 'js', forced: 'UNSUPPORTED' });
  // Once for two arenas on auto, and once for the one that insists.
  expect(without('instantiation')).toMatchObject({ hash, backend: 'js', attempts: { wasm: 2 } });
});

test('the import works, and text round-trips, without host globals', () => {
  const output = evaluate(`
    for (const name of ['TextEncoder', 'TextDecoder', 'Buffer', 'performance', 'atob', 'crypto', 'SharedArrayBuffer', 'FinalizationRegistry']) delete globalThis[name];
    const { Arena, StringTable, readString } = await import('flatarena');
    const arena = new Arena(1 << 16);
    const table = new StringTable(arena, { maxStrings: 2, maxBytes: 40000 });
    console.log(arena.backend, ['é', 'é😀'.repeat(5000)].every((text) => readString(arena, table.intern(text)) === text));`);
  expect(output).toBe('wasm true');
});

test('auto holds a bounded number of WebAssembly memories, and takes more once they are collected', () => {
  const output = evaluate(
    `import { Arena } from 'flatarena';
    let arenas = Array.from({ length: 200 }, () => new Arena(1 << 16));
    const held = arenas.filter((arena) => arena.backend === 'wasm').length;
    arenas = null;
    for (let round = 0; round < 5; round++) { gc(); await new Promise((resolve) => setTimeout(resolve, 10)); }
    console.log(held, new Arena(1 << 16).backend);`,
    ['--expose-gc'],
  );
  expect(output).toBe('48 wasm');
});

test('an arena whose buffer was transferred is DETACHED', () => {
  const arena = new Arena(64);
  const view = arena.view(f32);
  const first = view.alloc(4);
  const records = arena.view(struct({ a: u8, b: f64, c: bool, d: u64, e: bigEndian(f32), f: array(f32, 1) }));
  const [record, p] = [records.cursor(), records.alloc()];
  const accesses = [records, ...Object.values(records.fields)].flatMap((each) => {
    const value = each.get(p);
    return [() => each.get(p), () => each.set(p, value)];
  });
  structuredClone(arena.buffer, { transfer: [arena.buffer] });
  for (const use of [
    () => arena.alloc(1),
    () => fillN(view, first, 4, 1),
    () => Arena.wrap(arena.buffer),
    () => record.seek(p),
    ...accesses,
  ])
    expectCode('DETACHED', use);
});

test('the old and the new views of a shared memory that has grown are seen to overlap', () => {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 2, shared: true });
  const old = Arena.wrap(memory);
  memory.grow(1);
  for (const grown of [old.rewrap(), Arena.wrap(memory)])
    expectCode('OVERLAP', () => addN(old.view(f32), 64, 8, 68, grown.view(f32)));
});

test("a span gives a typed array of another realm's class", () => {
  const floats = new Arena(64).view(f32);
  const span = new Span(floats, floats.alloc(2), 2).fill(1.5);
  const [Floats, Bytes, Ints] = runInNewContext('[Float32Array, Uint8Array, Int32Array]');
  expect([
    span.typedArray(Floats) instanceof Floats,
    span.typedArray(Floats)[1],
    span.typedArray(Bytes).length,
  ]).toEqual([true, 1.5, 8]);
  expectCode('INVALID_ARGUMENT', () => span.typedArray(Ints));
});

test('a ring does not keep a large buffer alive', () => {
  const output = evaluate(
    `import { Arena, f32, Ring } from 'flatarena';
    const ring = new Ring(new Arena(1 << 16).view(f32), 256);
    const buffers = [['write', 128], ['read', 128], ['write', 1e6]].map(([method, length]) => {
      const block = new Float32Array(new ArrayBuffer(4e6), 0, length);
      ring[method](block);
      return new WeakRef(block.buffer);
    });
    await new Promise((resolve) => setTimeout(resolve));
    gc();
    console.log(buffers.filter((buffer) => buffer.deref()).length, ring.size);`,
    ['--expose-gc'],
  );
  expect(output).toBe('0 256');
});

test('auto asks once for a WebAssembly memory that the host has no address space for', () => {
  const output = evaluate(`
    let asked = 0;
    WebAssembly.Memory = function () { asked++; throw new RangeError('could not allocate memory'); };
    const { Arena } = await import('flatarena');
    const arenas = [1, 2, 3].map(() => new Arena(1 << 16));
    for (const arena of arenas) Arena.from(arena.snapshot());
    console.log(asked, arenas[2].backend);`);
  expect(output).toBe('1 js');
});

test('a hash key that is not secret is used only with a warning, and only until there is a secret one', () => {
  const output = evaluate(`
    const { Arena, HashMap, i32, StringMap, StringTable } = await import('flatarena');
    const [arena, { getRandomValues }] = [new Arena(4096), crypto];
    const ints = arena.view(i32);
    console.warn = (text) => console.log(/could guess/.test(text));
    crypto.getRandomValues = () => { throw new Error('Disallowed operation called within global scope'); };
    HashMap.attach(ints, new HashMap(ints, 1, { seed: 1 }).offset);
    StringMap.attach(ints, new StringMap(ints, { maxEntries: 1, maxBytes: 1, seed: 1 }).offset);
    StringTable.attach(arena, new StringTable(arena, { maxStrings: 1, maxBytes: 1, seed: 1 }).offset);
    console.log('seeded');
    const keyOf = () => ints.get(new HashMap(ints, 1).offset + 24);
    const [first, second] = [keyOf(), keyOf()];
    crypto.getRandomValues = getRandomValues;
    console.log(first === second, first === keyOf());`);
  expect(output).toBe('seeded\ntrue\ntrue false');
});

test.each(['wasm', 'js'])('the largest arena works up to its last byte (%s)', (backend) => {
  const arena = new Arena(2 ** 31 - 2 ** 16, { backend });
  arena.allocUnsafe(arena.capacity - 8192);
  const mark = arena.mark();
  const view = arena.view(f32);
  const first = view.alloc(2048);
  expect([view.get(fillN(view, first, 2048, 1.5) - 4), arena.available]).toEqual([1.5, 0]);
  expectCode('OUT_OF_BOUNDS', () => fillN(view, first, 2049, 1));
  arena.rewind(mark);
  expect(arena.available).toBe(8192);
});

test('without SharedArrayBuffer, the error names the headers that bring it, unless the page has them', () => {
  const output = evaluate(`delete globalThis.SharedArrayBuffer;
    const { Arena } = await import('flatarena');
    for (globalThis.crossOriginIsolated of [false, true])
      try { new Arena(1 << 16, { shared: true }); } catch (error) { console.log(error.code, error.message); }`);
  expect(output).toMatch(/^UNSUPPORTED.*COOP.*COEP.*Cross-Origin-Opener-Policy.*Cross-Origin-Embedder-Policy/);
  expect(output.split('\n')[1]).toMatch(/^UNSUPPORTED(?!.*COOP).*isolated already/);
});

test('optimised code that has seen a resizable buffer still notices a detached one', () => {
  const output = evaluate(
    `import { Arena, f32, fillN, strlen, struct } from 'flatarena';
    const memory = new WebAssembly.Memory({ initial: 1 });
    const resizable = new ArrayBuffer(256, { maxByteLength: 256 });
    const Point = struct({ x: f32 });
    const arenas = [memory, resizable].map((source) => Arena.wrap(source, { window: { start: 64, end: 256 } }));
    const points = arenas.map((arena) => arena.view(Point).cursor());
    const uses = [
      (index) => fillN(arenas[index].view(f32), 64, 4, 0),
      (index) => strlen(arenas[index], 64),
      (index) => arenas[index].allocUnsafe(0),
      (index) => points[index].seek(64),
      (index) => (points[index].x = 0),
    ];
    structuredClone(0, { transfer: [new ArrayBuffer(1)] });
    for (let call = 0; call < 300000; call++) for (const use of uses) use(call & 1);
    memory.grow(1);
    resizable.resize(128);
    console.log(...[0, 1].flatMap((index) => uses.map((use) => { try { use(index); } catch (error) { return error.code; } })));`,
    ['--no-concurrent-recompilation'],
  );
  expect(output.split(' ')).toEqual(Array(10).fill('DETACHED'));
});

test('a TextDecoder that fails once it has decoded a total costs no text', () => {
  const output = evaluate(`
    let made = 0;
    globalThis.TextDecoder = class extends TextDecoder {
      total = 0 * made++;
      decode(bytes) {
        if ((this.total += bytes.length) > 1000) throw new RangeError('Bad value');
        return super.decode(bytes);
      }
    };
    const { Arena, allocString, readString } = await import('flatarena');
    const [arena, text] = [new Arena(1024), 'é'.repeat(200)];
    const p = allocString(arena, text);
    console.log(Array.from({ length: 9 }, () => readString(arena, p)).every((read) => read === text), made);`);
  expect(output).toBe('true 3');
});
