// Lists the IP, TCP and UDP headers of a pcap or pcapng file in place, one line a packet.
import { type ArrayCursor, array, bigEndian, bits, struct, u8, u16, u32 } from 'flatarena';
import { type Packet, packetsOf } from './captures.js';
import { listFile } from './files.js';

// Packets have any length, so a header may start at any offset.
const PACKED = { packed: true } as const;
const Head = bits(u8, { version: 4, words: 4 });
const Fragment = bits(u16, { reserved: 1, forbidden: 1, more: 1, offset: 13 });
const Control = bits(u16, { words: 4, reserved: 4, flags: 8 });
const [Address, Address6] = [array(u8, 4), array(u16, 8)];
const IP_START = { head: Head, service: u8, length: u16, id: u16, fragment: Fragment, ttl: u8, protocol: u8 };
const Ip = bigEndian(struct({ ...IP_START, checksum: u16, from: Address, to: Address }, PACKED));
const Ip6 = bigEndian(struct({ flow: u32, length: u16, next: u8, hops: u8, from: Address6, to: Address6 }, PACKED));
const Fragment6 = bits(u16, { offset: 13, reserved: 2, more: 1 });
const Extension = bigEndian(struct({ next: u8, units: u8, fragment: Fragment6, rest: u32 }, PACKED));
const Udp = bigEndian(struct({ from: u16, to: u16, length: u16, checksum: u16 }, PACKED));
const Tcp = bigEndian(
  struct({ from: u16, to: u16, seq: u32, ack: u32, control: Control, window: u16, checksum: u16, urgent: u16 }, PACKED),
);

const ETHERNET = 1;
/** The size of each link header, and where it has its EtherType. Without one, the IP header tells its own version. */
const LINKS: Readonly<Record<number, { size: number; typeAt?: number }>> = {
  0: { size: 4 }, // loopback
  [ETHERNET]: { size: 14, typeAt: 12 },
  101: { size: 0 }, // raw IP
  108: { size: 4 }, // OpenBSD's loopback
  113: { size: 16, typeAt: 14 }, // Linux cooked capture
  228: { size: 0 }, // raw IPv4
  229: { size: 0 }, // raw IPv6
  276: { size: 20, typeAt: 0 }, // Linux cooked capture, version 2
};
const VLAN_TYPES = [0x8100, 0x88a8, 0x9100];
const IP_TYPES = [0x0800, 0x86dd];
/** In an 802.3 frame, a number up to this stands where the EtherType would, and is a length. */
const MAX_FRAME_LENGTH = 1500;
const FRAGMENT_EXTENSION = 44;
/** Hop-by-hop options, routing and destination options, too. */
const EXTENSIONS = [0, 43, FRAGMENT_EXTENSION, 60];
const PROTOCOLS: Readonly<Record<number, string>> = { 1: 'ICMP', 6: 'TCP', 17: 'UDP', 58: 'ICMPv6' };
const TCP_FLAGS = ['FIN', 'SYN', 'RST', 'PSH', 'ACK', 'URG', 'ECE', 'CWR'];

/** What either version of IP says of its contents. */
interface Payload {
  readonly protocol: number;
  readonly from: string;
  readonly to: string;
  readonly first: number;
  readonly length: number;
  readonly fragment: { readonly offset: number; readonly more: number };
}

const dotted = (address: ArrayCursor<typeof u8>): string => [0, 1, 2, 3].map((i) => address.get(i)).join('.');

/** The longest run of two or more zeros becomes `::`. */
function bracketed(address: ArrayCursor<typeof u16>): string {
  const text = Array.from({ length: 8 }, (_, i) => address.get(i).toString(16)).join(':');
  const [zeros] = [...text.matchAll(/\b0(:0)+\b/g)].sort((a, b) => b[0].length - a[0].length);
  const short = zeros ? `${text.slice(0, zeros.index)}::${text.slice(zeros.index + zeros[0].length)}` : text;
  return `[${short.replace(/:{3,}/, '::')}]`;
}

listFile('npm run example:pcap -- FILE', (file, size) => {
  const [ip, ip6, extension] = [file.view(Ip).cursor(), file.view(Ip6).cursor(), file.view(Extension).cursor()];
  const [tcp, udp] = [file.view(Tcp).cursor(), file.view(Udp).cursor()];
  const etherTypes = file.view(bigEndian(u16));

  // A cursor knows only where the file ends, so each step checks `end`, or it might read the next packet.
  function describe({ end, first, length, link }: Packet): string {
    if (LINKS[link] === undefined)
      throw new Error(`link type ${link} is not supported, only Ethernet, loopback, raw IP and Linux cooked capture`);
    const { size: linkSize, typeAt } = LINKS[link];
    let p = first + linkSize;
    if (p > end) return 'link header cut short';
    let type = typeAt === undefined ? IP_TYPES[0] : etherTypes.get(first + typeAt);
    for (; VLAN_TYPES.includes(type); p += 4) {
      if (p + 4 > end) return 'VLAN tag cut short';
      type = etherTypes.get(p + 2);
    }
    if (link === ETHERNET && type <= MAX_FRAME_LENGTH) return `802.3 length ${type}`;
    if (!IP_TYPES.includes(type)) return `not IP: type 0x${type.toString(16).padStart(4, '0')}`;
    if (p + Ip.size > end) return 'IP header cut short';
    ip.seek(p);
    const { version } = ip.head;
    if (version !== 4 && version !== 6) return `not IP: version ${version}`;
    const payload = (version === 4 ? readIp : readIp6)(p, end, Math.max(first + length, end));
    return typeof payload === 'string' ? payload : describePayload(payload, end);
  }

  // In both versions, the length is 0 where the network card has yet to split the packet, which then ends at `wireEnd`.
  function readIp(p: number, _end: number, wireEnd: number): Payload | string {
    const first = p + 4 * ip.head.words; // after any options
    const length = (ip.length === 0 ? wireEnd : p + ip.length) - first;
    if (first < p + Ip.size || length < 0) return 'IPv4 header damaged';
    return { protocol: ip.protocol, from: dotted(ip.from), to: dotted(ip.to), first, length, fragment: ip.fragment };
  }

  function readIp6(p: number, end: number, wireEnd: number): Payload | string {
    let first = p + Ip6.size;
    if (first > end) return 'IP header cut short';
    ip6.seek(p);
    const payloadEnd = ip6.length === 0 ? wireEnd : first + ip6.length;
    let [protocol, fragment] = [ip6.next, { offset: 0, more: 0 }];
    for (; EXTENSIONS.includes(protocol) && fragment.offset === 0; protocol = extension.next) {
      if (first + Extension.size > end) return 'IP header cut short';
      extension.seek(first);
      if (protocol === FRAGMENT_EXTENSION)
        fragment = { offset: extension.fragment.offset, more: extension.fragment.more };
      first += Extension.size * (protocol === FRAGMENT_EXTENSION ? 1 : 1 + extension.units);
    }
    if (first > payloadEnd) return 'IPv6 header damaged';
    return { protocol, from: bracketed(ip6.from), to: bracketed(ip6.to), first, length: payloadEnd - first, fragment };
  }

  function describePayload({ first, fragment, from, length, protocol, to }: Payload, end: number): string {
    const name = PROTOCOLS[protocol] ?? `protocol ${protocol}`;
    const hosts = `${name} ${from} > ${to}`;
    // Only the first fragment has the ports.
    if (fragment.offset > 0) return `${hosts} fragment at ${8 * fragment.offset} length ${length}`;
    const more = fragment.more ? ' first fragment' : '';
    if (name !== 'TCP' && name !== 'UDP') return `${hosts} length ${length}${more}`;
    const [ports, least] = name === 'TCP' ? [tcp, Tcp.size] : [udp, Udp.size];
    // Ethernet pads a short packet, so it may end before the captured bytes do.
    if (least > Math.min(length, end - first)) return `${hosts} header cut short${more}`;
    ports.seek(first);
    const ends = `${name} ${from}:${ports.from} > ${to}:${ports.to}`;
    if (name === 'UDP')
      return `${ends} ${udp.length < least ? 'header damaged' : `length ${udp.length - least}`}${more}`;
    const tcpSize = 4 * tcp.control.words;
    if (tcpSize < least || tcpSize > length) return `${ends} header damaged${more}`;
    const flags = TCP_FLAGS.filter((_, bit) => tcp.control.flags & (1 << bit)).join();
    return `${ends} [${flags}] seq ${tcp.seq} ack ${tcp.ack} window ${tcp.window} length ${length - tcpSize}${more}`;
  }

  for (const packet of packetsOf(file, size)) {
    const { end, first, length, time } = packet;
    const snapped = end - first === length ? '' : ` (${end - first} of ${length} bytes captured)`;
    console.log(`${time || 'no time'} ${describe(packet)}${snapped}`);
  }
});
