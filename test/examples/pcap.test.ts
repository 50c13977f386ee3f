import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { tryScript } from '../helpers/processes.js';
import { scratchFolder } from '../helpers/scratch.js';

const inScratch = scratchFolder();
const MICRO = 0xa1b2c3d4;
const NANO = 0xa1b23c4d;
const TIME = '1700000000.000042';

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const join = (...parts) => Buffer.concat(parts);
const be16 = (value) => Buffer.of(value >> 8, value & 255);

/** A packet is its bytes, or `{ bytes, snap?, length?, fraction? }`. */
function capture(packets, { link = 1, magic = MICRO, order = 'LE', major = 2 } = {}) {
  function number(value, size = 4) {
    const bytes = Buffer.alloc(size);
    bytes[`writeUInt${order}`](value, 0, size);
    return bytes;
  }
  const records = packets.map((packet) => {
    const {
      bytes,
      snap = bytes.length,
      length = bytes.length,
      fraction = 42,
    } = Buffer.isBuffer(packet) ? { bytes: packet } : packet;
    return join(number(1_700_000_000), number(fraction), number(snap), number(length), bytes.subarray(0, snap));
  });
  return join(number(magic), number(major, 2), number(4, 2), Buffer.alloc(8), number(65_535), number(link), ...records);
}

function ip(protocol, payload, { options = 0, fragment = 0x4000, head = 0x45 + options / 4, length } = {}) {
  const start = join(Buffer.of(head, 0), be16(length ?? 20 + options + payload.length), hex('1234'), be16(fragment));
  return join(start, Buffer.of(64, protocol, 0, 0, 10, 0, 0, 1, 192, 168, 1, 200), Buffer.alloc(options, 1), payload);
}

const ethernet = (payload, types = '0800') => join(Buffer.alloc(12, 0xee), hex(types), payload);
/** `rest` is the number of bytes after the fixed header, options included. */
const tcp = (control, rest = 0) =>
  join(hex(`c001 01bb fffffffe 00000102 ${control} faf0 0000 0000`), Buffer.alloc(rest));
const udp = (size, length = 8 + size) => join(hex('14e9 0035'), be16(length), hex('0000'), Buffer.alloc(size));

const HOSTS = '10.0.0.1 > 192.168.1.200';
const TCP = 'TCP 10.0.0.1:49153 > 192.168.1.200:443';
const UDP = 'UDP 10.0.0.1:5353 > 192.168.1.200:53';
const NUMBERS = 'seq 4294967294 ack 258 window 64240';
// Its odd length leaves the next packet unaligned.
const QUERY = ip(17, udp(3));

function list(contents) {
  writeFileSync(inScratch('capture'), contents);
  const { status, stdout, stderr } = tryScript('examples/pcap.ts', [inScratch('capture')]);
  return { status, stdout, stderr };
}

function expectLines(cases, options, time = TIME) {
  const packets = cases.map(([packet]) => packet);
  const stdout = cases.map(([, line]) => `${time} ${line}\n`).join('');
  expect(list(capture(packets, options))).toEqual({ status: 0, stdout, stderr: '' });
}

function expectRefusal(contents, message, stdout = '') {
  expect(list(contents)).toEqual({ status: 1, stdout, stderr: `${inScratch('capture')}: ${message}\n` });
}

test.each([
  ['LE', MICRO, TIME],
  ['BE', MICRO, TIME],
  ['LE', NANO, '1700000000.000000042'],
  ['BE', NANO, '1700000000.000000042'],
])('the pcap example lists TCP and UDP (%s, magic %i)', (order, magic, time) => {
  const cases = [
    [ethernet(QUERY), `${UDP} length 3`],
    [ethernet(ip(6, tcp('5002'))), `${TCP} [SYN] ${NUMBERS} length 0`],
    [ethernet(ip(6, tcp('8018', 12 + 5))), `${TCP} [PSH,ACK] ${NUMBERS} length 5`],
    [ethernet(ip(6, tcp('5fe5'))), `${TCP} [FIN,RST,URG,ECE,CWR] ${NUMBERS} length 0`],
  ];
  expectLines(cases, { order, magic }, time);
});

test.each([
  ['Ethernet with a VLAN tag', 1, ethernet(QUERY, '8100 0064 0800')],
  ['Ethernet with two VLAN tags', 1, ethernet(QUERY, '88a8 0001 8100 0064 0800')],
  ['Ethernet with frame checksums', 0x24000001, join(ethernet(QUERY), hex('01020304'))],
  ['loopback', 0, join(hex('02000000'), QUERY)],
  ["OpenBSD's loopback", 108, join(hex('00000002'), QUERY)],
  ['raw IP', 101, QUERY],
  ['raw IPv4', 228, QUERY],
  ['Linux cooked capture', 113, join(hex('0000 0001 0006 eeeeeeeeeeee0000 0800'), QUERY)],
  ['Linux cooked capture, version 2', 276, join(hex('0800 0000 00000002 0001 00 06 eeeeeeeeeeee0000'), QUERY)],
])('the pcap example reads %s', (_, link, packet) => {
  expectLines([[packet, `${UDP} length 3`]], { link });
});

test('the pcap example handles options, fragments, padding and other protocols', () => {
  expectLines([
    [ethernet(ip(17, udp(3), { options: 40 })), `${UDP} length 3`],
    [ethernet(ip(17, udp(8, 3008), { fragment: 0x2000 })), `${UDP} length 3000 first fragment`],
    [ethernet(ip(17, udp(8), { fragment: 0x2000 + 185 })), `UDP ${HOSTS} fragment at 1480 length 16`],
    [ethernet(ip(6, tcp('5002'), { fragment: 0x1fff })), `TCP ${HOSTS} fragment at 65528 length 20`],
    [join(ethernet(ip(6, tcp('5010'))), Buffer.alloc(6)), `${TCP} [ACK] ${NUMBERS} length 0`],
    [ethernet(ip(6, tcp('5010', 9000), { length: 0 })), `${TCP} [ACK] ${NUMBERS} length 9000`],
    [ethernet(ip(1, Buffer.alloc(8))), `ICMP ${HOSTS} length 8`],
    [ethernet(ip(47, Buffer.alloc(4))), `protocol 47 ${HOSTS} length 4`],
    [ethernet(Buffer.alloc(28), '0806'), 'not IP: type 0x0806'],
    [ethernet(Buffer.alloc(38), '0026'), '802.3 length 38'],
    [{ bytes: ethernet(QUERY), length: 20 }, `${UDP} length 3 (45 of 20 bytes captured)`],
  ]);
  expectLines([[join(hex('50'), Buffer.alloc(39)), 'not IP: version 5']], { link: 101 });
});

function ip6(next, payload, from = '20010db8 00000000 00010000 00000001') {
  return join(
    hex('60000000'),
    be16(payload.length),
    Buffer.of(next, 64),
    hex(from),
    Buffer.alloc(15),
    hex('01'),
    payload,
  );
}

test('the pcap example lists IPv6, past its extension headers', () => {
  const [from, to] = ['[2001:db8::1:0:0:1]', '[::1]'];
  const fragment = (next, word) => hex(`${next} 00 ${word} 00000001`);
  const cases = [
    [ip6(17, udp(3)), `UDP ${from}:5353 > ${to}:53 length 3`],
    [
      ip6(0, join(hex('06 01'), Buffer.alloc(14), tcp('5002', 2))),
      `TCP ${from}:49153 > ${to}:443 [SYN] ${NUMBERS} length 2`,
    ],
    [ip6(44, join(fragment('11', '0001'), udp(8, 3008))), `UDP ${from}:5353 > ${to}:53 length 3000 first fragment`],
    [ip6(44, join(fragment('11', '05a8'), Buffer.alloc(9))), `UDP ${from} > ${to} fragment at 1448 length 9`],
    [ip6(58, Buffer.alloc(8), '00'.repeat(16)), `ICMPv6 [::] > ${to} length 8`],
    [ip6(58, Buffer.alloc(8), 'fe800000 00100000 00000000 00000000'), `ICMPv6 [fe80:0:10::] > ${to} length 8`],
    [ip6(0, hex('06 09 000000000000')), 'IPv6 header damaged'],
    [ip6(0, hex('06')), 'IP header cut short'],
  ];
  expectLines(cases.map(([packet, line]) => [ethernet(packet, '86dd'), line]));
  expectLines([[join(hex('1e000000'), cases[0][0]), cases[0][1]]], { link: 0 });
});

/** The blocks of a pcapng section. */
function pcapng(order) {
  const number = (value, size = 4) =>
    Buffer.alloc(size)
      .fill(hex(value.toString(16).padStart(2 * size, '0')))
      [order === 'LE' ? 'reverse' : 'subarray']();
  const padded = (bytes) => join(bytes, Buffer.alloc(-bytes.length & 3));
  function block(type, ...parts) {
    const body = padded(join(...parts));
    return join(number(type), number(body.length + 12), body, number(body.length + 12));
  }
  const option = ([code, bytes]) => join(number(code, 2), number(bytes.length, 2), padded(bytes));
  return {
    number,
    block,
    section: block(0x0a0d0d0a, number(0x1a2b3c4d), number(1, 2), number(0, 2), Buffer.alloc(8, 0xff)),
    source: (link, ...options) => block(1, number(link, 2), number(0, 2), number(65_535), ...options.map(option)),
    packet: (source, ticks, bytes) =>
      block(
        6,
        ...[source, ticks >> 32n, ticks & 0xffffffffn, bytes.length, bytes.length].map((each) => number(each)),
        bytes,
      ),
  };
}

test('the pcap example reads pcapng: sections of either byte order, each with its own interfaces and clocks', () => {
  const sections = ['LE', 'BE']
    .map(pcapng)
    .flatMap(({ block, number, packet, section, source }) => [
      section,
      source(1, [2, Buffer.from('eth0x')]),
      source(101, [9, hex('09')], [14, number(100, 8)]),
      source(101, [9, hex('8a')]),
      packet(0, 1_700_000_000_000_042n, ethernet(QUERY)),
      block(5, Buffer.alloc(12)),
      packet(1, 7_000_000_042n, QUERY),
      packet(2, 1536n, QUERY),
      block(3, number(45), ethernet(QUERY)),
    ]);
  const stdout = [TIME, '107.000000042', '1.500000', 'no time'].map((time) => `${time} ${UDP} length 3\n`).join('');
  expect(list(join(...sections))).toEqual({ status: 0, stdout: stdout + stdout, stderr: '' });

  const { packet, section, source } = pcapng('LE');
  const bytes = join(section, source(101), packet(0, 0n, QUERY));
  expectRefusal(bytes.subarray(0, 70), 'cut off at byte 70, inside the block at byte 48');
  expectRefusal(join(section, packet(0, 0n, QUERY)), 'the block at byte 28 is damaged');
  expectRefusal(Buffer.from(bytes).fill(0x7f, 68, 69), 'the block at byte 48 is damaged');
  expectRefusal(Buffer.from(bytes).fill(0, 52, 56), 'the block at byte 48 is damaged');
});

test('the pcap example reads no further than the snap length', () => {
  // The headers end at 14, 18, 38 (42 with the options) and 62.
  const bytes = ethernet(ip(6, tcp('5010', 100), { options: 4 }), '8100 0064 0800');
  const cases = [
    [0, 'link header cut short'],
    [13, 'link header cut short'],
    [17, 'VLAN tag cut short'],
    [37, 'IP header cut short'],
    [38, `TCP ${HOSTS} header cut short`],
    [61, `TCP ${HOSTS} header cut short`],
    [62, `${TCP} [ACK] ${NUMBERS} length 100`],
  ];
  expectLines(cases.map(([snap, line]) => [{ bytes, snap }, `${line} (${snap} of 162 bytes captured)`]));
});

test('the pcap example goes on after a damaged packet', () => {
  expectLines([
    [ethernet(ip(17, udp(3), { head: 0x44 })), 'IPv4 header damaged'],
    [ethernet(ip(17, udp(3), { length: 19 })), 'IPv4 header damaged'],
    [ethernet(ip(17, udp(3), { length: 27 })), `UDP ${HOSTS} header cut short`],
    [ethernet(ip(17, udp(3, 7))), `${UDP} header damaged`],
    [ethernet(ip(6, tcp('4010'))), `${TCP} header damaged`],
    [ethernet(ip(6, tcp('6010'))), `${TCP} header damaged`],
    [ethernet(QUERY), `${UDP} length 3`],
  ]);
});

test('the pcap example takes a capture of no packets, and a fraction of a whole second', () => {
  expectLines([]);
  expectLines([[{ bytes: ethernet(QUERY), fraction: 1_000_000 }, `${UDP} length 3`]], {}, '1700000001.000000');
});

test('the pcap example lists what it can of a cut-off or damaged file, and says where it stops', () => {
  // The second packet's header is at 85.
  const bytes = capture([ethernet(QUERY), ethernet(QUERY)]);
  const first = `${TIME} ${UDP} length 3\n`;
  expectRefusal(bytes.subarray(0, 23), 'cut off at byte 23, inside the file header');
  expectRefusal(bytes.subarray(0, 100), 'cut off at byte 100, inside the header of packet 2', first);
  expectRefusal(bytes.subarray(0, 145), 'cut off at byte 145, inside packet 2', first);
  const damaged = 'the header of packet 2, at byte 85, is damaged: its lengths are not valid';
  expectRefusal(Buffer.from(bytes).fill(0, 85), damaged, first);
  expectRefusal(Buffer.from(bytes).fill(0xff, 93, 97), damaged, first);
});

test('the pcap example explains a wrong file', () => {
  expectRefusal('', 'not a pcap file: it is empty');
  expectRefusal('ab', 'not a pcap file: it is too short for a magic number');
  expectRefusal('plain text', 'not a pcap file: it starts with 0x706c6169');
  expectRefusal(gzipSync(capture([])), 'this file is compressed with gzip; unpack it first');
  expectRefusal(capture([], { major: 3 }), 'pcap version 3.4 is not supported, only 2');
  expectRefusal(
    capture([QUERY], { link: 105, order: 'BE' }),
    'link type 105 is not supported, only Ethernet, loopback, raw IP and Linux cooked capture',
  );
});
