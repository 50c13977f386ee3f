// Lists the IPv4, TCP and UDP headers of a classic pcap file in place, one line a packet.
import { type Arena, type ArrayCursor, array, bigEndian, bits, struct, u8, u16, u32 } from 'flatarena';
import { listFile } from './files.js';

// Packets have any length, so a header may start at any offset.
const PACKED = { packed: true } as const;
// These two are in the byte order of the machine that wrote the file.
const FileHeader = struct({ magic: u32, major: u16, minor: u16, unused: array(u32, 3), link: u32 }, PACKED);
const PacketHeader = struct({ seconds: u32, fraction: u32, captured: u32, length: u32 }, PACKED);

const Head = bits(u8, { version: 4, words: 4 });
const Fragment = bits(u16, { reserved: 1, forbidden: 1, more: 1, offset: 13 });
const Control = bits(u16, { words: 4, reserved: 4, flags: 8 });
const Address = array(u8, 4);
const IP_START = { head: Head, service: u8, length: u16, id: u16, fragment: Fragment, ttl: u8, protocol: u8 };
const Ip = bigEndian(struct({ ...IP_START, checksum: u16, from: Address, to: Address }, PACKED));
const Udp = bigEndian(struct({ from: u16, to: u16, length: u16, checksum: u16 }, PACKED));
const Tcp = bigEndian(
  struct({ from: u16, to: u16, seq: u32, ack: u32, control: Control, window: u16, checksum: u16, urgent: u16 }, PACKED),
);

/** By the file's magic number. */
const FRACTION_DIGITS: ReadonlyMap<number, number> = new Map([
  [0xa1b2c3d4, 6],
  [0xa1b23c4d, 9],
]);
/** The size of each link header, and where it has its EtherType. */
const LINKS: Readonly<Record<number, { size: number; typeAt?: number }>> = {
  1: { size: 14, typeAt: 12 }, // Ethernet
  101: { size: 0 }, // raw IP
  113: { size: 16, typeAt: 14 }, // Linux cooked capture
  228: { size: 0 }, // raw IPv4
  276: { size: 20, typeAt: 0 }, // Linux cooked capture, version 2
};
const VLAN_TYPES = [0x8100, 0x88a8, 0x9100];
const IPV4 = 0x0800;
const PROTOCOLS: Readonly<Record<number, string>> = { 1: 'ICMP', 6: 'TCP', 17: 'UDP' };
const TCP_FLAGS = ['FIN', 'SYN', 'RST', 'PSH', 'ACK', 'URG', 'ECE', 'CWR'];

const dotted = (address: ArrayCursor<typeof u8>): string => [0, 1, 2, 3].map((i) => address.get(i)).join('.');

function isBigEndian(file: Arena, size: number): boolean {
  if (size === 0) throw new Error('not a pcap file: it is empty');
  if (size >= 2 && file.view(bigEndian(u16)).get(0) === 0x1f8b)
    throw new Error('this file is compressed with gzip; unpack it first');
  if (size < 4) throw new Error('not a pcap file: it is too short for a magic number');
  const magic = file.view(bigEndian(u32)).get(0);
  if (magic === 0x0a0d0d0a) throw new Error('this file is pcapng; convert it with `editcap -F pcap` first');
  if (FRACTION_DIGITS.has(magic)) return true;
  if (FRACTION_DIGITS.has(file.view(u32).get(0))) return false;
  throw new Error(`not a pcap file: it starts with 0x${magic.toString(16).padStart(8, '0')}`);
}

listFile('npm run example:pcap -- FILE', (file, size) => {
  const isBig = isBigEndian(file, size);
  if (size < FileHeader.size) throw new Error(`cut off at byte ${size}, inside the file header`);
  const header = file.view(isBig ? bigEndian(FileHeader) : FileHeader).get(0);
  if (header.major !== 2) throw new Error(`pcap version ${header.major}.${header.minor} is not supported, only 2`);
  const linkType = header.link & 0xffff; // The upper bits describe frame checksums.
  const link = LINKS[linkType];
  if (link === undefined)
    throw new Error(`link type ${linkType} is not supported, only Ethernet, raw IP and Linux cooked capture`);
  const { size: linkSize, typeAt } = link;
  const digits = FRACTION_DIGITS.get(header.magic) ?? 0;
  const packet = file.view(isBig ? bigEndian(PacketHeader) : PacketHeader).cursor();
  const [ip, tcp, udp] = [file.view(Ip).cursor(), file.view(Tcp).cursor(), file.view(Udp).cursor()];
  const etherTypes = file.view(bigEndian(u16));

  // A cursor knows only where the file ends, so each step checks `end`, or it might read the next packet.
  function describeLink(first: number, end: number): string {
    let p = first + linkSize;
    if (p > end) return 'link header cut short';
    let type = typeAt === undefined ? IPV4 : etherTypes.get(first + typeAt);
    for (; VLAN_TYPES.includes(type); p += 4) {
      if (p + 4 > end) return 'VLAN tag cut short';
      type = etherTypes.get(p + 2);
    }
    return type === IPV4 ? describeIp(p, end) : `not IPv4: type 0x${type.toString(16).padStart(4, '0')}`;
  }

  function describeIp(p: number, end: number): string {
    if (p + Ip.size > end) return 'IP header cut short';
    ip.seek(p);
    if (ip.head.version !== 4) return `not IPv4: version ${ip.head.version}`;
    const payload = p + 4 * ip.head.words; // after any options
    // The length is 0 where the network card has yet to split the packet.
    const length = (ip.length || packet.length - packet.captured + end - p) - 4 * ip.head.words;
    if (payload < p + Ip.size || length < 0) return 'IPv4 header damaged';
    const name = PROTOCOLS[ip.protocol] ?? `protocol ${ip.protocol}`;
    const hosts = `${name} ${dotted(ip.from)} > ${dotted(ip.to)}`;
    // Only the first fragment has the ports.
    if (ip.fragment.offset > 0) return `${hosts} fragment at ${8 * ip.fragment.offset} length ${length}`;
    const more = ip.fragment.more ? ' first fragment' : '';
    if (name !== 'TCP' && name !== 'UDP') return `${hosts} length ${length}${more}`;
    const [ports, least] = name === 'TCP' ? [tcp, Tcp.size] : [udp, Udp.size];
    // Ethernet pads a short packet, so it may end before the captured bytes do.
    if (least > Math.min(length, end - payload)) return `${hosts} header cut short${more}`;
    ports.seek(payload);
    const ends = `${name} ${dotted(ip.from)}:${ports.from} > ${dotted(ip.to)}:${ports.to}`;
    if (name === 'UDP')
      return `${ends} ${udp.length < least ? 'header damaged' : `length ${udp.length - least}`}${more}`;
    const tcpSize = 4 * tcp.control.words;
    if (tcpSize < least || tcpSize > length) return `${ends} header damaged${more}`;
    const flags = TCP_FLAGS.filter((_, bit) => tcp.control.flags & (1 << bit)).join();
    return `${ends} [${flags}] seq ${tcp.seq} ack ${tcp.ack} window ${tcp.window} length ${length - tcpSize}${more}`;
  }

  for (let p = FileHeader.size, count = 1; p < size; count++) {
    const first = p + PacketHeader.size;
    if (first > size) throw new Error(`cut off at byte ${size}, inside the header of packet ${count}`);
    packet.seek(p);
    // Nothing marks where a packet starts, so wrong lengths are the only sign of damage.
    if (packet.length === 0 || packet.captured > packet.length)
      throw new Error(`the header of packet ${count}, at byte ${p}, is damaged: its lengths are not valid`);
    p = first + packet.captured;
    if (p > size) throw new Error(`cut off at byte ${size}, inside packet ${count}`);
    // Some writers let the fraction reach a whole second.
    const seconds = packet.seconds + Math.floor(packet.fraction / 10 ** digits);
    const fraction = String(packet.fraction % 10 ** digits).padStart(digits, '0');
    const snapped = packet.captured < packet.length ? ` (${packet.captured} of ${packet.length} bytes captured)` : '';
    console.log(`${seconds}.${fraction} ${describeLink(first, p)}${snapped}`);
  }
});
