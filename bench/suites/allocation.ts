import { MemPool } from '@thi.ng/malloc';
import { Arena } from 'flatarena';
import type { Backend, Row, Suite } from '../row.js';

const BATCH = 1000;

function allocationRow(backend: Backend, isZeroed: boolean): Row {
  const arena = new Arena(1 << 16, { backend });
  const pool = new MemPool({ size: 1 << 16 });
  const granted = [0, 0];
  return {
    operations: BATCH,
    flatarena() {
      let count = 0;
      for (let call = 0; call < BATCH; call++) if ((isZeroed ? arena.alloc(32) : arena.allocUnsafe(32)) !== 0) count++;
      arena.reset();
      granted[0] = count;
    },
    peers: [
      {
        name: `@thi.ng/malloc ${isZeroed ? 'calloc' : 'malloc'}`,
        run() {
          let count = 0;
          for (let call = 0; call < BATCH; call++) if ((isZeroed ? pool.calloc(32) : pool.malloc(32)) !== 0) count++;
          pool.freeAll();
          granted[1] = count;
        },
      },
    ],
    agree: () => granted,
    reset: () => granted.fill(0),
  };
}

export const allocation: Suite = {
  'allocUnsafe 32 B, reset every 1,000': (backend) => allocationRow(backend, false),
  'alloc 32 B, reset every 1,000': (backend) => allocationRow(backend, true),
};
