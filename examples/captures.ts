// The packets of a capture file, in the classic pcap format or in pcapng, found in place.
import { type Arena, array, bigEndian, i64, struct, type Type, u8, u16, u32 } from 'flatarena';

export interface Packet {
  /** In seconds, as text. Empty if the file gives none. */
  readonly time: string;
  /** The kind of its first header. */
  readonly link: number;
  /** Its bytes in the file. */
  readonly first: number;
  readonly end: number;
  /** How long it was before the capture cut it short. */
  readonly length: number;
}

// Packets have any length, so a header may start at any offset. All are in the byte order of the machine that wrote them.
const PACKED = { packed: true } as const;
const FileHeader = struct({ magic: u32, major: u16, minor: u16, unused: array(u32, 3), link: u32 }, PACKED);
const PacketHeader = struct({ seconds: u32, fraction: u32, captured: u32, length: u32 }, PACKED);
/** By the file's magic number. */
const TICKS_PER_SECOND: ReadonlyMap<number, bigint> = new Map([
  [0xa1b2c3d4, 10n ** 6n],
  [0xa1b23c4d, 10n ** 9n],
]);

// A block of pcapng is its type, its size, a body and its size again.
const [SECTION, INTERFACE, OLD_PACKET, SIMPLE_PACKET, PACKET] = [0x0a0d0d0a, 1, 2, 3, 6];
const BYTE_ORDER_MARK = 0x1a2b3c4d;
const [RESOLUTION_OPTION, TIME_SHIFT_OPTION] = [9, 14];
const Section = struct({ mark: u32, major: u16, minor: u16 }, PACKED);
const Interface = struct({ link: u16, unused: u16, snap: u32 }, PACKED);
const Option = struct({ code: u16, size: u16 }, PACKED);
const PACKET_REST = { high: u32, low: u32, captured: u32, length: u32 };
const PacketBlock = struct({ source: u32, ...PACKET_REST }, PACKED);
const OldPacketBlock = struct({ source: u16, drops: u16, ...PACKET_REST }, PACKED);

interface Source {
  readonly link: number;
  readonly snap: number;
  ticksPerSecond: bigint;
  shift: bigint;
}

/** With six digits after the point, or nine if the clock is finer than that. */
function timeOf(ticks: bigint, perSecond: bigint): string {
  const digits = perSecond > 10n ** 6n ? 9 : 6;
  const fraction = ((ticks % perSecond) * 10n ** BigInt(digits)) / perSecond;
  return `${ticks / perSecond}.${String(fraction).padStart(digits, '0')}`;
}

function* classicPackets(file: Arena, size: number, isBig: boolean): Generator<Packet> {
  if (size < FileHeader.size) throw new Error(`cut off at byte ${size}, inside the file header`);
  const header = file.view(isBig ? bigEndian(FileHeader) : FileHeader).get(0);
  if (header.major !== 2) throw new Error(`pcap version ${header.major}.${header.minor} is not supported, only 2`);
  const link = header.link & 0xffff; // The upper bits describe frame checksums.
  const perSecond = TICKS_PER_SECOND.get(header.magic) as bigint;
  const packet = file.view(isBig ? bigEndian(PacketHeader) : PacketHeader).cursor();
  for (let p = FileHeader.size, count = 1; p < size; count++) {
    const first = p + PacketHeader.size;
    if (first > size) throw new Error(`cut off at byte ${size}, inside the header of packet ${count}`);
    packet.seek(p);
    // Nothing marks where a packet starts, so impossible lengths are the only sign of damage.
    if (packet.length + packet.captured === 0 || packet.captured >= 2 ** 28)
      throw new Error(`the header of packet ${count}, at byte ${p}, is damaged: its lengths are not valid`);
    p = first + packet.captured;
    if (p > size) throw new Error(`cut off at byte ${size}, inside packet ${count}`);
    const time = timeOf(BigInt(packet.seconds) * perSecond + BigInt(packet.fraction), perSecond);
    yield { time, link, first, end: p, length: packet.length };
  }
}

function* pcapngPackets(file: Arena, size: number): Generator<Packet> {
  let isBig = false;
  let sources: Source[] = [];
  let [block, end] = [0, 0];
  const damaged = (): Error => new Error(`the block at byte ${block} is damaged`);
  const swapped = new Map<Type, Type>();

  /** The value at `p`, which must lie before `end`. */
  function read<Value>(type: Type<Value>, p: number): Value {
    if (p + type.size > end) throw damaged();
    if (!swapped.has(type)) swapped.set(type, bigEndian(type as Type<number>));
    return file.view(isBig ? (swapped.get(type) as Type) : type).get(p) as Value;
  }

  function readSource(body: number): Source {
    const source = { ...read(Interface, body), ticksPerSecond: 10n ** 6n, shift: 0n };
    for (let p = body + Interface.size; p < end; ) {
      const option = read(Option, p);
      p += Option.size;
      if (option.code === TIME_SHIFT_OPTION) source.shift = read(i64, p);
      if (option.code === RESOLUTION_OPTION)
        source.ticksPerSecond = (read(u8, p) < 128 ? 10n : 2n) ** BigInt(read(u8, p) & 127);
      p += (option.size + 3) & -4;
    }
    return source;
  }

  function readPacket(type: number, body: number): Packet {
    const header = type === SIMPLE_PACKET ? undefined : read(type === PACKET ? PacketBlock : OldPacketBlock, body);
    const source = sources[header?.source ?? 0];
    if (source === undefined) throw damaged();
    const { link, shift, snap, ticksPerSecond } = source;
    const first = body + (header ? PacketBlock.size : u32.size);
    const length = header?.length ?? read(u32, body);
    const captured = header?.captured ?? Math.min(length, snap || length);
    if (first + captured > end) throw damaged();
    const ticks = header && (BigInt(header.high) << 32n) + BigInt(header.low) + shift * ticksPerSecond;
    return {
      time: ticks === undefined ? '' : timeOf(ticks, ticksPerSecond),
      link,
      first,
      end: first + captured,
      length,
    };
  }

  for (; block < size; block = end + 4) {
    const body = block + 8;
    end = size;
    const cutOff = (): Error => new Error(`cut off at byte ${size}, inside the block at byte ${block}`);
    if (body + 4 > size) throw cutOff();
    const type = read(u32, block);
    // Files may be joined end to end, and each section has its own byte order and interfaces.
    if (type === SECTION) [isBig, sources] = [file.view(u32).get(body) !== BYTE_ORDER_MARK, []];
    if (type === SECTION && read(u32, body) !== BYTE_ORDER_MARK) throw damaged();
    const blockSize = read(u32, block + 4);
    if (block + blockSize > size) throw cutOff();
    if (blockSize < 12 || read(u32, block + blockSize - 4) !== blockSize) throw damaged();
    end = block + blockSize - 4;
    if (type === SECTION && read(Section, body).major !== 1) throw new Error('only version 1 of pcapng is supported');
    if (type === INTERFACE) sources.push(readSource(body));
    if (type === PACKET || type === OLD_PACKET || type === SIMPLE_PACKET) yield readPacket(type, body);
  }
}

export function packetsOf(file: Arena, size: number): Iterable<Packet> {
  if (size === 0) throw new Error('not a pcap file: it is empty');
  if (size >= 2 && file.view(bigEndian(u16)).get(0) === 0x1f8b)
    throw new Error('this file is compressed with gzip; unpack it first');
  if (size < 4) throw new Error('not a pcap file: it is too short for a magic number');
  const magic = file.view(bigEndian(u32)).get(0);
  if (magic === SECTION) return pcapngPackets(file, size);
  if (TICKS_PER_SECOND.has(magic) || TICKS_PER_SECOND.has(file.view(u32).get(0)))
    return classicPackets(file, size, TICKS_PER_SECOND.has(magic));
  throw new Error(`not a pcap file: it starts with 0x${magic.toString(16).padStart(8, '0')}`);
}
