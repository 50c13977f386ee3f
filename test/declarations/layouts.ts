import type { Cursor, Type, ValueOf } from 'flatarena';
import {
  Arena,
  aligned,
  array,
  asNumber,
  bigEndian,
  bits,
  chars,
  f16,
  f32,
  struct,
  u8,
  u16,
  u32,
  u64,
  union,
} from 'flatarena';

const Vec3 = struct({ x: f32, y: f32, z: f32 });
export const Colour = union({ whole: u32, bytes: array(u8, 4) });
export const Packet = bigEndian(
  struct(
    { head: bits(u16, { kind: 3, on: 1 }), at: aligned(Vec3, 16), time: asNumber(u64), colour: Colour },
    { packed: 2 },
  ),
);
export const types: Type<string | number>[] = [
  f16,
  chars(2, { encoding: 'latin1' }),
  ...[4, 8].map(chars),
  ...[u16].map(bigEndian),
];

export const explicit: Type<bigint> = bigEndian<bigint>(u64);

const arena = new Arena(1 << 16);
const [packets, colours] = [arena.view(Packet), arena.view(Colour)];
const packet = packets.cursor();
const at: Cursor<typeof Vec3> = packet.at;
packet.time = packet.head.kind + at.x + packet.colour.whole + packet.colour.bytes.get(0);
// @ts-expect-error
packet.head.level = 1;
// @ts-expect-error
packet.time = 1n;

const value: ValueOf<typeof Packet> = { head: { kind: 1, on: 0 }, at, time: 1, colour: { whole: 1 } };
packets.set(packets.alloc(), value);
colours.set(colours.alloc(), { bytes: [1, 2, 3, 4] });
colours.set(colours.alloc(), colours.get(colours.alloc()));
// @ts-expect-error
colours.set(colours.alloc(), { half: 1 });
// @ts-expect-error
asNumber(u32);
// @ts-expect-error
chars(2, { encoding: 'ascii' });
