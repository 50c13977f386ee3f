// Globals cannot be indexed, so an entry of a table costs a call and a jump. The library's own memories have some spare
// bytes past the arena. The tables that fit are copied there for the length of a call, and an entry is then one load.

import type { SpareBytes } from '../../kernels/copy-out-buffer.js';
import { type Bytes, bytesOf, constantOf, i32Const, Op, unsigned, WasmType } from '../../wasm/binary.js';
import { typeOf } from '../ir/code.js';
import { type Procedure, type Table, type Variable, walk, walkNodes } from '../ir/ir.js';
import { ANY } from '../ir/ranges.js';

/** Entry `i` lies at `first + i * stride`. */
interface Placement {
  readonly first: number;
  readonly stride: number;
  /** Whether an entry that is undefined has a slot of its own, so that writing it does no harm. */
  readonly isWritable: boolean;
}

const SLOT_BYTES = 8;

export const typeOfVariable = ({ range }: Variable): WasmType => typeOf(range ?? ANY);

function access(type: WasmType, opcodes: readonly [Op, Op, Op], offset: number): Bytes {
  return bytesOf(opcodes[type === WasmType.I32 ? 0 : type === WasmType.I64 ? 1 : 2], 0) + unsigned(offset);
}

export const loadSlot = (type: WasmType, offset: number, at = i32Const(0)): Bytes =>
  at + access(type, [Op.I32Load, Op.I64Load, Op.F64Load], offset);
export const storeSlot = (type: WasmType, offset: number, value: Bytes, at = i32Const(0)): Bytes =>
  at + value + access(type, [Op.I32Store, Op.I64Store, Op.F64Store], offset);

const countOf = ({ entries }: Table): number => entries.filter((entry) => entry !== undefined).length;

function tablesIn(procedures: readonly Procedure[]): Table[] {
  const tables = new Set<Table | undefined>();
  for (const { body } of procedures)
    walk(body, (statement) => 'node' in statement && walkNodes(statement.node, ({ table }) => tables.add(table)));
  tables.delete(undefined);
  // A table that is part of a longer one can then lie within that.
  return ([...tables] as Table[]).sort((a, b) => countOf(b) - countOf(a) || a.entries.length - b.entries.length);
}

export class TableLayout {
  readonly placements = new Map<Table, Placement>();
  /** Where each global lies that is in the spare bytes during a call. */
  readonly slots = new Map<Variable, number>();
  /** Stores the constants of the tables. Any other function on the arena may have used the bytes meanwhile. */
  constants: Bytes = '';
  private next: number;

  constructor(
    procedures: readonly Procedure[],
    private readonly spare: SpareBytes,
  ) {
    this.next = spare.first;
    for (const table of tablesIn(procedures)) {
      const { entries, range } = table;
      const variables = entries.filter((entry) => typeof entry === 'object');
      if (variables.some((variable) => typeOfVariable(variable) !== typeOf(range))) continue;
      const isNew = new Set(variables).size === variables.length && !variables.some((each) => this.slots.has(each));
      const placement = isNew ? this.add(table) : this.find(table);
      if (placement !== undefined) this.placements.set(table, placement);
    }
  }

  private add({ entries, range }: Table): Placement | undefined {
    const first = this.next;
    if (first + entries.length * SLOT_BYTES > this.spare.end) return undefined;
    for (const entry of entries) {
      if (typeof entry === 'object') this.slots.set(entry, this.next);
      else if (entry !== undefined)
        this.constants += storeSlot(typeOf(range), this.next, constantOf(typeOf(range), entry));
      this.next += SLOT_BYTES;
    }
    return { first, stride: SLOT_BYTES, isWritable: true };
  }

  /** Where a table lies whose entries have their slots already, if those are evenly spaced. */
  private find({ entries }: Table): Placement | undefined {
    const present = entries.flatMap((entry, index) =>
      entry === undefined ? [] : [{ index, slot: this.slots.get(entry as Variable) ?? Number.NaN }],
    );
    const [a, b] = present;
    const stride = (b.slot - a.slot) / (b.index - a.index);
    const first = a.slot - a.index * stride;
    const isEven =
      stride > 0 && stride % SLOT_BYTES === 0 && present.every(({ index, slot }) => slot === first + index * stride);
    const fits = first >= this.spare.first && first + (entries.length - 1) * stride < this.spare.end;
    return isEven && fits ? { first, stride, isWritable: present.length === entries.length } : undefined;
  }
}
