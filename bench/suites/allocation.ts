import { MemPool } from '@thi.ng/malloc';
import { Arena } from 'flatarena';
import type { Suite } from '../row.js';

const BATCH = 1000;

export const allocation: Suite = function* (backend) {
  const arena = new Arena(1 << 16, { backend });
  const pool = new MemPool({ size: 1 << 16 });
  const granted = [0, 0];
  yield {
    name: 'allocUnsafe 32 B, reset every 1,000',
    operations: BATCH,
    flatarena() {
      let count = 0;
      for (let call = 0; call < BATCH; call++) if (arena.allocUnsafe(32) !== 0) count++;
      arena.reset();
      granted[0] = count;
    },
    peers: [
      {
        name: '@thi.ng/malloc malloc',
        target: 1,
        run() {
          let count = 0;
          for (let call = 0; call < BATCH; call++) if (pool.malloc(32) !== 0) count++;
          pool.freeAll();
          granted[1] = count;
        },
      },
    ],
    agree: () => granted,
  };
  yield {
    name: 'alloc 32 B, reset every 1,000',
    operations: BATCH,
    flatarena() {
      let count = 0;
      for (let call = 0; call < BATCH; call++) if (arena.alloc(32) !== 0) count++;
      arena.reset();
      granted[0] = count;
    },
    peers: [
      {
        name: '@thi.ng/malloc calloc',
        target: 1,
        run() {
          let count = 0;
          for (let call = 0; call < BATCH; call++) if (pool.calloc(32) !== 0) count++;
          pool.freeAll();
          granted[1] = count;
        },
      },
    ],
    agree: () => granted,
  };
};
