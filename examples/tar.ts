// Lists a tar archive in place, with the sizes and names of `tar -tv`: ustar, GNU and pax, sparse members included.
import {
  type Arena,
  bigEndian,
  chars,
  forEachN,
  i8,
  memchr,
  parseInteger,
  readString,
  struct,
  type Type,
  u8,
  u64,
} from 'flatarena';
import { listFile, printable } from './files.js';

const BLOCK = 512;
const Header = struct({
  name: chars(100),
  mode: chars(8),
  uid: chars(8),
  gid: chars(8),
  size: chars(12),
  modified: chars(12),
  checksum: chars(8),
  kind: chars(1),
  link: chars(100),
  magic: chars(8),
  user: chars(32),
  group: chars(32),
  device: chars(16),
  prefix: chars(155),
});

/** Where ustar has the prefix, a sparse GNU member has the start of its map. More of it may follow, a block at a time. */
const SparseHeader = struct({ common: chars(386), map: chars(96), isExtended: u8, realSize: chars(12) });
const SparseExtension = struct({ map: chars(504), isExtended: u8 });
const HARD_LINK = '1';
const FOLDER = '5';
const SPARSE = 'S';
const GNU_MAGIC = 'ustar  ';
const COMPRESSORS: Readonly<Record<string, readonly number[]>> = {
  gzip: [0x1f, 0x8b],
  bzip2: [0x42, 0x5a, 0x68],
  xz: [0xfd, 0x37, 0x7a, 0x58, 0x5a],
  zstd: [0x28, 0xb5, 0x2f, 0xfd],
  zip: [0x50, 0x4b, 0x03, 0x04],
};

function sumBytes(file: Arena, first: number, count: number, type: Type<number> = u8): number {
  const bytes = file.view(type);
  let total = 0;
  forEachN(bytes, first, count, (p) => (total += bytes.get(p)));
  return total;
}

function octal(text: string): number {
  return /^ *[0-7]* *$/.test(text) ? Number.parseInt(`0${text.trim()}`, 8) : Number.NaN;
}

function decimal(text: string): number {
  return /^\d+$/.test(text) ? Number(text) : Number.NaN;
}

/** Reads a size field of 12 bytes. */
function sizeAt(file: Arena, field: number): number {
  // GNU tar sets the top bit for a binary size.
  if (file.view(u8).get(field) === 0x80) return Number(file.view(bigEndian(u64)).get(field + 4));
  return octal(readString(file, field, 12));
}

function isIntact(file: Arena, p: number): boolean {
  const field = p + Header.offsetOf('checksum');
  const checksum = octal(readString(file, field, 8));
  // The checksum counts its own field as spaces. Some old programs sum signed bytes.
  return [u8, i8].some((type) => sumBytes(file, p, BLOCK, type) - sumBytes(file, field, 8, type) + 8 * 32 === checksum);
}

function notAnArchive(file: Arena, fileSize: number, reason: string): Error {
  const bytes = file.view(u8);
  for (const [compressor, start] of Object.entries(COMPRESSORS)) {
    if (start.every((byte, p) => p < fileSize && bytes.get(p) === byte))
      return new Error(`this file is compressed with ${compressor}; unpack it first`);
  }
  return new Error(`not a tar archive: ${reason}`);
}

/** An archive ends with two blank blocks. Taking the one at `p` for the end unchecked would hide what follows it. */
function requireEnd(file: Arena, fileSize: number, p: number): void {
  if (p === 0 && sumBytes(file, 0, fileSize) > 0) throw notAnArchive(file, fileSize, 'the first header is blank');
  if (p + 2 * BLOCK > fileSize) throw new Error(`cut off at byte ${fileSize}, inside the end-of-archive mark`);
  if (sumBytes(file, p + BLOCK, BLOCK) > 0)
    throw new Error(`damaged: the header at byte ${p} is blank, but more follows`);
}

/** Where the content of the sparse GNU member at `p` starts: after its map, which its size does not count. */
function afterSparseMap(file: Arena, fileSize: number, p: number): number {
  let next = p + BLOCK;
  for (let isExtended = file.view(SparseHeader).fields.isExtended.get(p); isExtended !== 0; next += BLOCK)
    isExtended = next + BLOCK <= fileSize ? file.view(SparseExtension).fields.isExtended.get(next) : 0;
  return next;
}

/** Records of the form "<length> <key>=<value>\n". */
function readPaxRecords(file: Arena, first: number, last: number, into: Map<string, string>): void {
  for (let p = first; p < last; ) {
    const space = memchr(file, p, 32, last - p);
    const end = space < 0 ? Number.NaN : p + parseInteger(file, p, space);
    const equals = end > space && end <= last ? memchr(file, space, 61, end - space - 1) : -1;
    if (equals < 0) throw new Error(`the pax record at byte ${p} is damaged`);
    into.set(readString(file, space + 1, equals - space - 1), readString(file, equals + 1, end - equals - 2));
    p = end;
  }
}

listFile('npm run example:tar -- ARCHIVE', (file, fileSize) => {
  if (fileSize < BLOCK) throw notAnArchive(file, fileSize, `${fileSize} bytes is less than one header`);
  const { fields } = file.view(Header);
  // Pax records and long names describe the next member, and global records all that follow.
  const pending = new Map<string, string>();
  const global = new Map<string, string>();
  const record = (key: string): string | undefined => pending.get(key) ?? global.get(key);
  const print = (size: number, name: string): void => console.log(`${String(size).padStart(10)}  ${printable(name)}`);

  function nameOf(p: number): string {
    const prefix = fields.magic.get(p) === 'ustar' ? fields.prefix.get(p) : '';
    const inHeader = prefix === '' ? fields.name.get(p) : `${prefix}/${fields.name.get(p)}`;
    // A sparse pax member has a made-up path, so that a program that knows no holes unpacks it out of the way.
    return record('GNU.sparse.name') ?? record('path') ?? record('long name') ?? inHeader;
  }

  /** The bytes that the archive holds of a member, and its size once unpacked. They differ by its holes. */
  function sizesOf(p: number): [stored: number, real: number] {
    const kind = fields.kind.get(p);
    const paxSize = record('size');
    const inHeader = kind === HARD_LINK ? 0 : sizeAt(file, p + Header.offsetOf('size'));
    const size = paxSize === undefined ? inHeader : decimal(paxSize);
    if (kind === SPARSE) return [size, sizeAt(file, p + SparseHeader.offsetOf('realSize'))];
    // The first is sparse version 1.0, the second 0.0 and 0.1.
    const realSize = record('GNU.sparse.realsize') ?? record('GNU.sparse.size');
    return [kind === FOLDER ? 0 : size, realSize === undefined ? size : decimal(realSize)];
  }

  for (let p = 0; ; ) {
    if (p + BLOCK > fileSize) throw new Error(`cut off at byte ${fileSize}, before the end-of-archive mark`);
    if (sumBytes(file, p, BLOCK) === 0) {
      if (pending.size > 0) throw new Error(`damaged: the member at byte ${p} is missing after its extended header`);
      return requireEnd(file, fileSize, p);
    }
    if (!isIntact(file, p)) {
      throw p === 0
        ? notAnArchive(file, fileSize, 'the first header fails its checksum')
        : new Error(`the header at byte ${p} is damaged: it fails its checksum`);
    }
    const kind = fields.kind.get(p);
    if (kind === SPARSE && fields.magic.get(p) !== GNU_MAGIC)
      throw new Error(`the sparse member at byte ${p} is not in GNU or pax format`);
    const isMember = !/[xXgLK]/.test(kind);
    const [stored, real] = isMember ? sizesOf(p) : [sizeAt(file, p + Header.offsetOf('size')), 0];
    if (!Number.isSafeInteger(stored) || !Number.isSafeInteger(real))
      throw new Error(`the header at byte ${p} is damaged: its size is not valid`);
    const content = kind === SPARSE ? afterSparseMap(file, fileSize, p) : p + BLOCK;
    if (content + stored > fileSize) throw new Error(`cut off at byte ${fileSize}, inside ${printable(nameOf(p))}`);

    if (/[xXg]/.test(kind)) readPaxRecords(file, content, content + stored, kind === 'g' ? global : pending);
    if (kind === 'L') pending.set('long name', readString(file, content, stored));
    // In GNU format the label is a member, and in pax a global record.
    const label = global.get('GNU.volume.label');
    if (label !== undefined) print(0, label);
    global.delete('GNU.volume.label');
    if (isMember) {
      print(real, nameOf(p));
      pending.clear();
    }
    p = content + Math.ceil(stored / BLOCK) * BLOCK;
  }
});
