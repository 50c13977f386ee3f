import { Arena, allocString, strlen } from 'flatarena';
import { type Backend, batchFor, type Row, type Suite } from '../row.js';

function strlenRow(backend: Backend, size: number, label: string, target: number | undefined): Row {
  const text = 'a'.repeat(size);
  const arena = new Arena(1 << 16, { backend });
  const p = allocString(arena, text);
  const buffer = Buffer.from(`${text}\0`);
  const batch = batchFor(size);
  const totals = [0, 0];
  return {
    name: `strlen, ${label}`,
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
        target,
        run() {
          let total = 0;
          for (let call = 0; call < batch; call++) total += buffer.indexOf(0);
          totals[1] = total;
        },
      },
    ],
    agree: () => totals,
  };
}

export const strings: Suite = function* (backend) {
  yield strlenRow(backend, 64, '64 B', 2);
  yield strlenRow(backend, 4096, '4 KiB', 1 / 1.5);
  yield strlenRow(backend, 40_960, '40 KiB', undefined);
};
