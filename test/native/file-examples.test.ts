import {
  closeSync,
  ftruncateSync,
  linkSync,
  mkdirSync,
  openSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { expect, test } from 'vitest';
import { run, runScript, tryScript } from '../helpers/processes.js';
import { scratchFolder } from '../helpers/scratch.js';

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

const MIB = 1 << 20;
const LONG_NAME = 'größe'.repeat(25);

/** Runs tar in the scratch folder, and returns the archive. */
function pack(...options) {
  run('tar', ['-cf', 'all.tar', ...options], { cwd: inScratch() });
  return readFileSync(inScratch('all.tar'));
}

/** Checks the example against the sizes and names of `tar -tv`, and returns them. */
function expectListingOfTar(bytes) {
  writeFileSync(inScratch('listed.tar'), bytes);
  const expected = lines(run('tar', ['--quoting-style=literal', '-tvf', inScratch('listed.tar')])).map((line) => {
    const [, size, name] = /^\S+ \S+ +(\d+) \S+ \S+ +(.*?)(?: -> .*| link to .*|--Volume Header--)?$/.exec(line);
    return [Number(size), name];
  });
  expect(lines(runScript('examples/tar.ts', [inScratch('listed.tar')]))).toEqual(
    expected.map(([size, name]) => `${String(size).padStart(10)}  ${name}`),
  );
  return expected;
}

/** A file of holes, with `islands` runs of data. */
function sparseFile(name, size, islands) {
  const file = openSync(inScratch(name), 'w');
  ftruncateSync(file, size);
  for (let index = 0; index < islands; index++) writeSync(file, 'data', 8192 + index * 16_384);
  closeSync(file);
  writeFileSync(inScratch('plain'), 'hello');
  return name;
}

/** A copy with `text` at byte `at`, in a header whose checksum still holds. */
function withField(bytes, at, text, ByteArray = Uint8Array) {
  const copy = Buffer.from(bytes);
  copy.write(text, at, 'latin1');
  const header = copy.subarray(at - (at % 512)).subarray(0, 512);
  const sum = ByteArray.from(header.fill(32, 148, 156)).reduce((total, byte) => total + byte, 0);
  header.write(`${sum.toString(8).padStart(6, '0')}\0`, 148);
  return copy;
}

test.each([
  '--format=gnu',
  '--format=oldgnu',
  '--format=pax',
  '--format=pax --sparse-version=0.0',
  '--format=pax --sparse-version=0.1',
  '--format=pax --sparse-version=1.0',
])('the tar example lists sparse members as tar does (%s)', (options) => {
  // A GNU header holds 4 runs and each extension 21. From 8 GiB on, a size does not fit in octal.
  const members = [
    [MIB, 'one', 1],
    [MIB, 'hole', 0],
    [MIB, 'extended', 6],
    [MIB, LONG_NAME, 60],
    [9 * 1024 * MIB, 'huge', 1],
  ];
  const names = members.flatMap(([size, name, islands]) => [sparseFile(name, size, islands), 'plain']);
  const bytes = pack('-S', '--hard-dereference', ...options.split(' '), ...names);
  expect(bytes.length, 'the holes are left out').toBeLessThan(MIB);
  expect(expectListingOfTar(bytes)).toEqual(
    members.flatMap(([size, name]) => [
      [size, name],
      [5, 'plain'],
    ]),
  );
});

test('the tar example lists folders, links, labels and global records as tar does', () => {
  mkdirSync(inScratch('tree'));
  writeFileSync(inScratch('tree/file'), 'hello');
  linkSync(inScratch('tree/file'), inScratch('tree/hard'));
  symlinkSync(LONG_NAME, inScratch('tree/soft'));
  for (const options of ['--format=gnu -V label', '--format=pax -V label', '--format=gnu -G'])
    expectListingOfTar(pack(...options.split(' '), 'tree'));
  expectListingOfTar(pack('--format=pax', '--pax-option=path=everywhere', 'tree'));

  // Other programs give folders and hard links a size that no content follows, or sum the header as signed bytes.
  const bytes = pack('--format=v7', '--no-recursion', 'tree', 'tree/file', 'tree/hard', 'tree');
  for (const header of [0, 1536])
    expect(expectListingOfTar(withField(bytes, header + 124, '00000001000')).length).toBe(4);
  expectListingOfTar(withField(bytes, 512, '\xc3\xb6', Int8Array));
});

test('the tar example explains a cut-off or damaged sparse member', () => {
  const names = [sparseFile('sparse', MIB, 60), 'plain'];
  const gnu = pack('-S', '--format=gnu', ...names);
  for (const size of [512, 1100, 2048, 9000])
    expect(refusal('examples/tar.ts', gnu.subarray(0, size))).toMatch(`cut off at byte ${size}, inside sparse`);
  expect(refusal('examples/tar.ts', withField(gnu, 483, 'x'))).toMatch(/header at byte 0 is damaged/);
  expect(refusal('examples/tar.ts', withField(gnu, 257, 'ustar\x0000'))).toMatch(/not in GNU or pax format/);

  const pax = pack('-S', '--format=pax', ...names);
  expect(refusal('examples/tar.ts', pax.subarray(0, 9000))).toMatch('cut off at byte 9000, inside sparse');
  for (const size of ['104857x', '0x10000', '-048576']) {
    const damaged = Buffer.from(pax);
    damaged.write(size, pax.indexOf('=1048576') + 1);
    expect(refusal('examples/tar.ts', damaged)).toMatch(/header at byte 1024 is damaged/);
  }
});

test('the tar example does not take just any zeros for the end', () => {
  const bytes = pack('--format=gnu', ...archive('gnu'));
  expect(refusal('examples/tar.ts', Buffer.from(bytes).fill(0, 1536, 2048))).toMatch(/byte 1536 is blank/);
  expect(refusal('examples/tar.ts', Buffer.from(bytes).fill(0, 2560))).toMatch(/member at byte 2560 is missing/);
  expect(refusal('examples/tar.ts', bytes.subarray(0, 4608))).toMatch(/cut off at byte 4608/);
  // A disc image starts like this.
  expect(refusal('examples/tar.ts', Buffer.concat([Buffer.alloc(32_768), bytes]))).toMatch(/not a tar archive/);
  pack('--files-from=/dev/null');
  expect(runScript('examples/tar.ts', [inScratch('all.tar')])).toBe('');
});

test('the tar example names a compressed file, and is not misled by the name of a member', () => {
  for (const [format, start] of Object.entries({
    bzip2: 'BZh9',
    xz: '\xfd7zXZ\0',
    zstd: '(\xb5/\xfd',
    zip: 'PK\x03\x04',
  }))
    expect(refusal('examples/tar.ts', Buffer.from(start.padEnd(600, 'x'), 'latin1'))).toMatch(`with ${format};`);
  writeFileSync(inScratch('BZh9'), '');
  expectListingOfTar(pack('BZh9'));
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
