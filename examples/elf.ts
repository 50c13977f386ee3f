// Lists the symbol names of an ELF file in place: 32 or 64 bits, either byte order.
import {
  type Arena,
  bigEndian,
  chars,
  forEachN,
  readString,
  strnlen,
  struct,
  type Type,
  u8,
  u16,
  u32,
  u64,
} from 'flatarena';
import { listFile, printable } from './files.js';

const Ident = struct({ magic: chars(4), width: u8, order: u8, rest: chars(10) });
const SYMBOL_TABLE = 2;
const DYNAMIC_SYMBOLS = 11;

function layouts(is64Bit: boolean, isBigEndian: boolean) {
  const ordered = <Value extends number | bigint>(type: Type<Value>): Type<Value> =>
    isBigEndian ? bigEndian(type) : type;
  const half = ordered(u16);
  const word = ordered(u32);
  const address = ordered<number | bigint>(is64Bit ? u64 : u32);
  return {
    word,
    Header: struct({
      ident: Ident,
      kind: half,
      machine: half,
      version: word,
      entry: address,
      programs: address,
      sections: address,
      flags: word,
      size: half,
      programSize: half,
      programCount: half,
      sectionSize: half,
      sectionCount: half,
    }),
    Section: struct({
      name: word,
      kind: word,
      flags: address,
      address,
      start: address,
      size: address,
      link: word,
      info: word,
      align: address,
      entrySize: address,
    }),
    symbolSize: is64Bit ? 24 : 16,
  };
}

listFile('npm run example:elf -- FILE', (file: Arena, fileSize) => {
  const requireInFile = (what: string, start: number, size: number): void => {
    if (start + size > fileSize)
      throw new Error(`cut off: ${what} should end at byte ${start + size}, but the file has ${fileSize}`);
  };
  if (readString(file, 0, Math.min(fileSize, 4)) !== '\x7fELF')
    throw new Error('not an ELF file: it does not start with \\x7fELF');
  requireInFile('the header', 0, Ident.size);
  const { width, order } = file.view(Ident).get(0);
  if (![1, 2].includes(width) || ![1, 2].includes(order))
    throw new Error(`unknown ELF class ${width} or byte order ${order}`);
  const { Header, Section, word, symbolSize } = layouts(width === 2, order === 2);
  requireInFile('the header', 0, Header.size);

  const header = file.view(Header).get(0);
  const sections = file.view(Section);
  const first = Number(header.sections);
  if (first === 0) throw new Error('the file has no section table, and so no symbol table');
  requireInFile('the section table', first, Section.size);
  // A count too large for the header is stored in the first section.
  const count = header.sectionCount || Number(sections.fields.size.get(first));
  requireInFile('the section table', first, count * Section.size);
  const all: ReturnType<typeof sections.get>[] = [];
  forEachN(sections, first, count, (p) => all.push(sections.get(p)));

  const symbols = all.find(({ kind }) => kind === SYMBOL_TABLE) ?? all.find(({ kind }) => kind === DYNAMIC_SYMBOLS);
  if (symbols === undefined) throw new Error('the file has no symbol table');
  const strings = all[symbols.link];
  if (strings === undefined)
    throw new Error(`damaged: the symbols name section ${symbols.link} of ${count} for their strings`);
  requireInFile('the symbol table', Number(symbols.start), Number(symbols.size));
  requireInFile('the string table', Number(strings.start), Number(strings.size));

  const { name } = file.view(struct({ name: word, rest: chars(symbolSize - 4) })).fields;
  forEachN(name, Number(symbols.start), Math.floor(Number(symbols.size) / symbolSize), (p, index) => {
    const text = Number(strings.start) + name.get(p);
    const room = Number(strings.size) - name.get(p);
    if (room <= 0 || strnlen(file, text, room) === room)
      throw new Error(`damaged: the name of symbol ${index} runs out of its table`);
    if (name.get(p) !== 0) console.log(printable(readString(file, text)));
  });
});
