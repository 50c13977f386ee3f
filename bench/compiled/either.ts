import type { Arena } from 'flatarena';
import { compile } from 'flatarena/compile';
import type { Row } from '../row.js';

/** A row on the arena whose own side is from a marked module, so that it can be measured compiled too. */
export interface CompilableRow extends Row {
  readonly arena: Arena;
}

/** With `uncompiled`, a second row on another arena, the plain function is one more peer. */
export function compiledRow(row: CompilableRow, uncompiled?: CompilableRow): Row {
  const flatarena = compile(row.arena, row.flatarena);
  if (uncompiled === undefined) return { ...row, flatarena };
  return {
    ...row,
    flatarena,
    peers: [...row.peers, { name: 'uncompiled', run: uncompiled.flatarena }],
    agree: () => [...row.agree(), uncompiled.agree()[0]],
    reset: () => [row, uncompiled].map(({ reset }) => reset()),
  };
}
