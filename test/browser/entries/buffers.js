import { Arena, allocString, readString } from 'flatarena';

const wrap = (buffer) => Arena.wrap(buffer, { window: { start: 0, end: 1024 } });
const ARENAS = {
  shared: () => new Arena(1 << 16, { shared: true }),
  resizable: () => wrap(new ArrayBuffer(1024, { maxByteLength: 2048 })),
  growable: () => wrap(new SharedArrayBuffer(1024, { maxByteLength: 2048 })),
};

function roundTrips(create) {
  try {
    const arena = create();
    return ['€', '€'.repeat(100), 'a'.repeat(300)].every(
      (text) => readString(arena, allocString(arena, text)) === text,
    );
  } catch (error) {
    return error.message;
  }
}

console.log(
  `result ${JSON.stringify(Object.fromEntries(Object.entries(ARENAS).map(([name, create]) => [name, roundTrips(create)])))}`,
);
