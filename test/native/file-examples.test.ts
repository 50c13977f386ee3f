import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { run, runScript, tryScript } from '../support/processes.js';
import { scratchFolder } from '../support/scratch.js';

const inScratch = scratchFolder();
const lines = (text) => text.trimEnd().split('\n');

function refusal(example, contents) {
  writeFileSync(inScratch('bad'), contents);
  const { status, stderr } = tryScript(example, [inScratch('bad')]);
  expect([status, lines(stderr).length]).toEqual([1, 1]);
  return stderr;
}

function archive(format) {
  const names = ['n'.repeat(100), `${'d'.repeat(90)}/${'größe'.repeat(10)}`, 'empty file'];
  mkdirSync(inScratch('d'.repeat(90)), { recursive: true });
  for (const [index, name] of names.entries()) writeFileSync(inScratch(name), 'x'.repeat([700, 512, 0][index]));
  run('tar', [`--format=${format}`, '-cf', 'all.tar', ...names], { cwd: inScratch() });
  return names;
}

test.each(['ustar', 'gnu', 'pax'])('the tar example lists a %s archive', (format) => {
  const names = archive(format);
  expect(lines(runScript('examples/tar.ts', [inScratch('all.tar')]))).toEqual(
    names.map((name, index) => `${String([700, 512, 0][index]).padStart(10)}  ${name}`),
  );
});

test('the tar example explains a cut-off or wrong file', () => {
  archive('ustar');
  const bytes = readFileSync(inScratch('all.tar'));
  expect(refusal('examples/tar.ts', bytes.subarray(0, 900))).toMatch(/cut off at byte 900, inside nnn/);
  expect(refusal('examples/tar.ts', bytes.subarray(0, 1536))).toMatch(/cut off at byte 1536/);
  expect(refusal('examples/tar.ts', Buffer.from(bytes).fill(65, 1540, 1541))).toMatch(/header at byte 1536 is damaged/);
  expect(refusal('examples/tar.ts', readFileSync('LICENSE'))).toMatch(/not a tar archive/);
  expect(refusal('examples/tar.ts', '')).toMatch(/not a tar archive/);
  expect(refusal('examples/tar.ts', Buffer.of(0x1f, 0x8b, 8))).toMatch(/gzip/);
});

function objectFile(target) {
  run('clang', [`--target=${target}`, '-xc', '-c', '-', '-o', inScratch('object.o')], {
    input: 'int counter; int größe; int next(void) { return ++counter; }',
  });
  return inScratch('object.o');
}

test.each(['x86_64-linux', 'i386-linux', 'powerpc-linux', 'powerpc64-linux'])(
  'the ELF example lists the symbols of %s',
  (target) => {
    const path = objectFile(target);
    const expected = lines(run('nm', ['--format=just-symbols', path]));
    expect(expected).toContain('größe');
    expect(lines(runScript('examples/elf.ts', [path]))).toEqual(expect.arrayContaining(expected));
  },
);

test('the ELF example explains a cut-off or wrong file', () => {
  const bytes = readFileSync(objectFile('x86_64-linux'));
  for (const size of [5, 40, bytes.length - 1])
    expect(refusal('examples/elf.ts', bytes.subarray(0, size))).toMatch(/cut off/);
  for (const contents of ['', 'plain text']) expect(refusal('examples/elf.ts', contents)).toMatch(/not an ELF file/);
});
