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

/** A packet is its bytes, or `{ bytes, snap?, fraction? }`. */
function capture(packets, { link = 1, magic = MICRO, order = 'LE', major = 2 } = {}) {
  function number(value, size = 4) {
    const bytes = Buffer.alloc(size);
    bytes[`writeUInt${order}`](value, 0, size);
    return bytes;
  }
  const records = packets.map((packet) => {
    const { bytes, snap = bytes.length, fraction = 42 } = Buffer.isBuffer(packet) ? { bytes: packet } : packet;
    return join(number(1_700_000_000), number(fraction), number(snap), number(bytes.length), bytes.subarray(0, snap));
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
    [ethernet(Buffer.alloc(28), '0806'), 'not IPv4: type 0x0806'],
    [ethernet(Buffer.alloc(40), '8100 0064 86dd'), 'not IPv4: type 0x86dd'],
  ]);
  expectLines([[join(hex('60'), Buffer.alloc(39)), 'not IPv4: version 6']], { link: 101 });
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
  expectRefusal(hex('0a0d0d0a 1c000000 4d3c2b1a'), 'this file is pcapng; convert it with `editcap -F pcap` first');
  expectRefusal(capture([], { major: 3 }), 'pcap version 3.4 is not supported, only 2');
  expectRefusal(
    capture([], { link: 105, order: 'BE' }),
    'link type 105 is not supported, only Ethernet, raw IP and Linux cooked capture',
  );
});
