import { workerData } from 'node:worker_threads';
import { Arena, array, f32, fillN, MessageRing, NULL, Ring, StringTable, u8, u32 } from 'flatarena';

const { role, shared, offset, count, producer } = workerData;
const arena = Arena.attach(shared);
const words = arena.view(u32);

const ROLES = {
  records() {
    const ring = Ring.attach(arena.view(array(u32, 8)), offset);
    for (let sent = 0; sent < count; ) {
      ring.waitToWrite();
      const batch = Math.min(ring.claimable, count - sent, 1 + (sent % 61));
      for (let index = 0, p = ring.claim(); index < batch; index++) p = fillN(words, p, 8, sent++);
      ring.commit(batch);
    }
  },
  samples() {
    const ring = Ring.attach(arena.view(f32), offset);
    const block = new Float32Array(128);
    for (let sent = 0; sent < count; sent += 128) {
      for (let index = 0; index < 128; index++) block[index] = (sent + index) % 2 ** 24;
      ring.waitToWrite(128);
      ring.write(block);
    }
  },
  messages() {
    const ring = MessageRing.attach(arena, offset);
    const nap = new Int32Array(new SharedArrayBuffer(4));
    for (let sent = 0, tries = 0; sent < count; tries++) {
      const length = 8 + (sent % 1009 === 0 ? ring.capacity - 16 : sent % 41);
      const p = ring.claim(length);
      if (p === NULL) {
        if (tries % 64 === 0) Atomics.wait(nap, 0, 0, 0.01);
        continue;
      }
      words.set(p, producer);
      words.set(p + 4, sent);
      fillN(arena.view(u8), p + 8, length - 8, sent);
      if (tries % 97 === 0) {
        ring.abort(p);
      } else {
        ring.commit(p);
        sent++;
      }
    }
  },
  'die in a claim'() {
    MessageRing.attach(arena, offset).claim(20);
    process.exit();
  },
  'look up'() {
    const table = StringTable.attach(arena, offset);
    for (let id = 0; id < count; id++) {
      while (table.find(`name ${id}`) === NULL);
      if (table.find(`name ${id}`) !== table.offsetOf(id)) throw new Error(`string ${id} is wrong`);
    }
  },
};

ROLES[role]();
