// Prints how many halves, and numbers at and around the boundaries between them, differ from the host's own Float16.
import { Arena, f16, struct } from 'flatarena';

const arena = new Arena(64);
const halves = arena.view(struct({ half: f16 }));
const [p, cursor, data] = [halves.alloc(), halves.cursor(), new DataView(arena.buffer)];
const own = new DataView(new ArrayBuffer(8));
cursor.seek(p);

function neighbour(value, step) {
  own.setFloat64(0, value);
  own.setBigInt64(0, own.getBigInt64(0) + step);
  return own.getFloat64(0);
}

function halfOf(bits) {
  own.setUint16(0, bits);
  return (bits & 0x7fff) === 0x7c00 ? Math.sign(own.getFloat16(0)) * 65_536 : own.getFloat16(0);
}

let [checked, wrong] = [0, 0];
const compare = (actual, expected) => {
  checked++;
  if (!Object.is(actual, expected)) wrong++;
};
for (let bits = 0; bits < 0x10000; bits++) {
  data.setUint16(p, bits, true);
  compare(cursor.half, data.getFloat16(p, true));
  const middle = (halfOf(bits) + halfOf(bits + 1)) / 2;
  for (const value of [halfOf(bits), middle, neighbour(middle, 1n), neighbour(middle, -1n)]) {
    cursor.half = value;
    compare(data.getFloat16(p, true), Math.f16round(value));
  }
}
console.log(`${wrong} of ${checked}`);
