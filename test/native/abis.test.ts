// The ABIs that docs/layouts.md names. Clang checks the header's assertions without building for them.
import { spawnSync } from 'node:child_process';
import { bits, cHeader, f64, ptr, struct, u8, u32, u64 } from 'flatarena';
import { expect, test } from 'vitest';

const Flags = bits(u32, { kind: 3, on: 1 });
const Packed = struct({ first: u8, flags: Flags, last: u8 }, { packed: true });
const HEADER = cHeader({ Wide: struct({ tag: u8, mass: f64, name: ptr, id: u64 }), Packed });

function errorsOf(target, input) {
  const flags = [`--target=${target}`, '-ffreestanding', '-fsyntax-only', '-w', '-xc', '-'];
  const { error, stderr } = spawnSync('clang', flags, { input, encoding: 'utf8' });
  return error?.message ?? stderr;
}

test.each(['wasm32', 'x86_64-linux-gnu', 'aarch64-linux-gnu', 'arm-linux-gnueabihf'])('layouts match %s', (target) => {
  expect(errorsOf(target, HEADER)).toBe('');
});

test('on 32-bit x86, the assertions show that 8-byte numbers lie elsewhere', () => {
  expect(errorsOf('i686-linux-gnu', HEADER)).toMatch(/static.assert.*Wide/);
});

test('packed bit fields take their whole unit, and in C only the bytes that they need', () => {
  const source = `#pragma pack(1)
    struct Packed { char first; unsigned kind : 3, on : 1; char last; };
    _Static_assert(sizeof(struct Packed) == 3, "size");`;
  expect([Packed.size, errorsOf('x86_64-linux-gnu', source)]).toEqual([6, '']);
});
