// Lists a tar archive in place: ustar, GNU and pax.
import {
  type Arena,
  bigEndian,
  chars,
  forEachN,
  memchr,
  parseInteger,
  readString,
  struct,
  u8,
  u16,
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

function sumBytes(file: Arena, first: number, count: number): number {
  const bytes = file.view(u8);
  let total = 0;
  forEachN(bytes, first, count, (p) => (total += bytes.get(p)));
  return total;
}

function octal(text: string): number {
  return /^ *[0-7]* *$/.test(text) ? Number.parseInt(`0${text.trim()}`, 8) : Number.NaN;
}

function contentSize(file: Arena, p: number): number {
  const field = p + Header.offsetOf('size');
  // GNU tar sets the top bit for a binary size.
  if (file.view(u8).get(field) === 0x80) return Number(file.view(bigEndian(u64)).get(field + 4));
  return octal(file.view(Header).fields.size.get(p));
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
  if (fileSize >= 2 && file.view(u16).get(0) === 0x8b1f) throw new Error('this is a gzip file; unpack it first');
  const { name, checksum, kind, magic, prefix } = file.view(Header).fields;
  const pending = new Map<string, string>();
  for (let p = 0; ; ) {
    if (p + BLOCK > fileSize) {
      throw new Error(
        p === 0
          ? `not a tar archive: ${fileSize} bytes is less than one header`
          : `cut off at byte ${fileSize}, before the end-of-archive mark`,
      );
    }
    const total = sumBytes(file, p, BLOCK);
    if (total === 0) return;
    // The checksum counts its own field as spaces.
    const isIntact = total - sumBytes(file, p + Header.offsetOf('checksum'), 8) + 8 * 32 === octal(checksum.get(p));
    const isEntry = !/[xgLK]/.test(kind.get(p));
    const size = isEntry && pending.has('size') ? Number(pending.get('size')) : contentSize(file, p);
    if (!isIntact || !Number.isInteger(size) || size < 0) {
      throw new Error(
        p === 0 ? 'not a tar archive: the first header fails its checksum' : `the header at byte ${p} is damaged`,
      );
    }
    const content = p + BLOCK;
    if (content + size > fileSize) throw new Error(`cut off at byte ${fileSize}, inside ${printable(name.get(p))}`);

    if (kind.get(p) === 'x') readPaxRecords(file, content, content + size, pending);
    if (kind.get(p) === 'L') pending.set('path', readString(file, content, size));
    if (isEntry) {
      const folder = magic.get(p) === 'ustar' && prefix.get(p) !== '' ? `${prefix.get(p)}/` : '';
      console.log(`${String(size).padStart(10)}  ${printable(pending.get('path') ?? folder + name.get(p))}`);
      pending.clear();
    }
    p = content + Math.ceil(size / BLOCK) * BLOCK;
  }
});
