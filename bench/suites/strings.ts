import { Arena, allocString, strlen } from 'flatarena';
import { type Backend, batchFor, type Row, type Suite } from '../row.js';

function strlenRow(backend: Backend, size: number): Row {
  const text = 'a'.repeat(size);
  const arena = new Arena(1 << 16, { backend });
  const p = allocString(arena, text);
  const buffer = Buffer.from(`${text}\0`);
  const batch = batchFor(size);
  const totals = [0, 0];
  return {
    operations: batch,
    native: `strlen ${size}`,
    flatarena() {
      let total = 0;
      for (let call = 0; call < batch; call++) total += strlen(arena, p);
      totals[0] = total;
    },
    peers: [
      {
        name: 'Buffer.indexOf',
        run() {
          let total = 0;
          for (let call = 0; call < batch; call++) total += buffer.indexOf(0);
          totals[1] = total;
        },
      },
    ],
    agree: () => totals,
    reset: () => totals.fill(0),
  };
}

export const strings: Suite = {
  'strlen, 64 B': (backend) => strlenRow(backend, 64),
  'strlen, 4 KiB': (backend) => strlenRow(backend, 4096),
  'strlen, 40 KiB': (backend) => strlenRow(backend, 40_960),
};
