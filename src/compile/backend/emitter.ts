// Writes the procedures of a program as a WebAssembly module.

import type { Memory } from '../../kernels/memory.js';
import {
  type Bytes,
  bytesOf,
  call,
  constantOf,
  f64Const,
  globalGet,
  globalSet,
  type Import,
  i32Const,
  localGet,
  localSet,
  Misc,
  Op,
  unsigned,
  type WasmFunction,
  type WasmModule,
  WasmType,
} from '../../wasm/binary.js';
import { type Code, type Output, typeOf } from '../ir/code.js';
import type { Node, Procedure, Statement, Table, Variable } from '../ir/ir.js';
import { OPERATORS } from '../ir/operators.js';
import type { Range } from '../ir/ranges.js';
import { allocateLocals, type Locals } from '../passes/allocate-locals.js';
import { loadSlot, storeSlot, TableLayout, typeOfVariable } from './tables.js';
import type { Transferred } from './transfer.js';

const F64 = WasmType.F64;
const I32 = WasmType.I32;
const I64 = WasmType.I64;
const None = WasmType.None;
/** A call out passes its numbers one by one, and then its own number. */
const IMPORTS = [
  { name: 'pass', parameters: [F64] },
  { name: 'host', parameters: [I32], result: F64 },
];
const TO_INT64 = bytesOf(Op.Misc, Misc.I64TruncSatF64S);

class ModuleWriter {
  readonly functions: WasmFunction[] = [];
  readonly globals = new Map<Variable, number>();
  private readonly pending: Procedure[] = [];
  private readonly indexes = new Map<Procedure, number>();
  private readonly tables = { pick: new Map<Table, number>(), put: new Map<Table, number>() };

  constructor(
    entry: Procedure,
    readonly layout: TableLayout,
    readonly imports: readonly Import[],
  ) {
    this.call(entry);
    for (const procedure of this.pending)
      this.functions[this.indexes.get(procedure) as number] = new FunctionWriter(this, procedure).write();
  }

  global(variable: Variable): number {
    if (!this.globals.has(variable)) this.globals.set(variable, this.globals.size);
    return this.globals.get(variable) as number;
  }

  read(global: Variable): Bytes {
    const slot = this.layout.slots.get(global);
    return slot === undefined ? globalGet(this.global(global)) : loadSlot(typeOfVariable(global), slot);
  }

  write(global: Variable, value: Bytes): Bytes {
    const slot = this.layout.slots.get(global);
    return slot === undefined ? value + globalSet(this.global(global)) : storeSlot(typeOfVariable(global), slot, value);
  }

  call(procedure: Procedure): Bytes {
    if (!this.indexes.has(procedure)) {
      this.indexes.set(procedure, this.functions.length++);
      this.pending.push(procedure);
    }
    return call(IMPORTS.length + this.imports.length + (this.indexes.get(procedure) as number));
  }

  /** Calls a function that jumps to the code of one entry. */
  callTable(table: Table, operator: 'pick' | 'put'): Bytes {
    const known = this.tables[operator];
    if (!known.has(table)) known.set(table, this.functions.push(this.tableFunction(table, operator === 'put')) - 1);
    return call(IMPORTS.length + this.imports.length + (known.get(table) as number));
  }

  /** Calls each function of a table with an index past its end, which does nothing. */
  callEachTable(): Bytes {
    const calls = (operator: 'pick' | 'put'): Bytes[] =>
      [...this.tables[operator].keys()].map((table) => {
        const [index, callTable] = [i32Const(table.entries.length), this.callTable(table, operator)];
        return operator === 'put'
          ? index + constantOf(typeOf(table.range), 0) + callTable
          : index + callTable + bytesOf(Op.Drop);
      });
    return [...calls('pick'), ...calls('put')].join('');
  }

  private tableFunction({ entries, range }: Table, isPut: boolean): WasmFunction {
    const type = typeOf(range);
    const codeOf = (entry: Variable | number | undefined): Bytes => {
      if (typeof entry !== 'object') return isPut ? '' : constantOf(type, entry ?? range.min);
      if (isPut) return this.write(entry, localGet(1));
      return this.read(entry) + (typeOfVariable(entry) === type ? '' : bytesOf(Op.F64ConvertI32S));
    };
    const cases = [...entries, undefined];
    const jump =
      localGet(0) + bytesOf(Op.BrTable) + unsigned(entries.length) + cases.map((_, at) => unsigned(at)).join('');
    const body =
      bytesOf(Op.Block, None).repeat(cases.length) +
      jump +
      cases.map((entry) => bytesOf(Op.End) + codeOf(entry) + bytesOf(Op.Return)).join('');
    return { parameters: isPut ? [I32, type] : [I32], result: isPut ? undefined : type, locals: [], body };
  }
}

class FunctionWriter implements Output {
  private readonly locals: Locals;
  /** The blocks around the current instruction, innermost last. Only those that can be left have a statement. */
  private readonly labels: (object | undefined)[] = [];
  /** Locals for use within one statement, and those that the current one has not taken. */
  private readonly scratch: number[] = [];
  private unused: number[] = [];

  constructor(
    private readonly module: ModuleWriter,
    private readonly procedure: Procedure,
  ) {
    this.locals = allocateLocals(procedure);
  }

  write(): WasmFunction {
    const { body, parameters, result } = this.procedure;
    const code = this.statements(body) + (result ? localGet(this.locals.indexes.get(result) as number) : '');
    const { types } = this.locals;
    return {
      parameters: types.slice(0, parameters.length),
      result: result && F64,
      locals: types.slice(parameters.length),
      body: code,
    };
  }

  code(node: Node, wanted: WasmType): Code {
    return OPERATORS[node.operator].emit(node, this, wanted);
  }

  as(node: Node, type: WasmType): Bytes {
    const [code, actual] = this.code(node, type);
    if (actual === type) return code;
    if (actual === F64) return type === I64 ? code + TO_INT64 : this.toInt32(code, node.range);
    if (actual === I64) return code + bytesOf(type === I32 ? Op.I32WrapI64 : Op.F64ConvertI64S);
    const isUnsigned = node.range.min >= 0 && node.range.max >= 2 ** 31;
    if (type === I64) return code + bytesOf(isUnsigned ? Op.I64ExtendI32U : Op.I64ExtendI32S);
    return code + bytesOf(isUnsigned ? Op.F64ConvertI32U : Op.F64ConvertI32S);
  }

  kept(code: Bytes, type: WasmType): readonly [Bytes, Bytes] {
    const { types } = this.locals;
    const at = this.unused.findIndex((index) => types[index] === type);
    const index = at < 0 ? types.push(type) - 1 : this.unused.splice(at, 1)[0];
    if (at < 0) this.scratch.push(index);
    return [code + localSet(localGet(index)), localGet(index)];
  }

  read(node: Node): Code {
    const variable = node.variable as Variable;
    const local = this.locals.indexes.get(variable);
    return [local === undefined ? this.module.read(variable) : localGet(local), typeOfVariable(variable)];
  }

  call({ callee }: Node): Bytes {
    return this.module.call(callee as Procedure);
  }

  imported({ operands, value }: Node): Code {
    const code = operands.map((operand) => this.as(operand, I32)).join('') + call(IMPORTS.length + value);
    return [code, this.module.imports[value].result ?? None];
  }

  table(node: Node): Code {
    const [index, written] = node.operands;
    const table = node.table as Table;
    const type = typeOf(table.range);
    const [at, value] = [this.as(index, I32), written && this.as(written, type)];
    const placement = this.module.layout.placements.get(table);
    if (placement === undefined || (value && !placement.isWritable))
      return value
        ? [at + value + this.module.callTable(table, 'put'), None]
        : [at + this.module.callTable(table, 'pick'), type];
    const offset =
      this.confined(at, index.range, table.entries.length) + i32Const(placement.stride) + bytesOf(Op.I32Mul);
    return value
      ? [storeSlot(type, placement.first, value, offset), None]
      : [loadSlot(type, placement.first, offset), type];
  }

  host({ operands, value }: Node): Bytes {
    return operands.map((operand) => this.as(operand, F64) + call(0)).join('') + i32Const(value) + call(1);
  }

  /** An index is right by construction. Where its range does not show that, it is kept in its table all the same. */
  private confined(code: Bytes, { max, min }: Range, length: number): Bytes {
    if (min >= 0 && max < length) return code;
    const [first, index] = this.kept(code, I32);
    return first + index + i32Const(0) + index + i32Const(length) + bytesOf(Op.I32LtU, Op.Select);
  }

  /** `x | 0`. A double past 2⁶³ is first reduced by a multiple of 2³², which is exact. */
  private toInt32(code: Bytes, { max, min }: Range): Bytes {
    const wrap = bytesOf(Op.I32WrapI64);
    if (min > -(2 ** 63) && max < 2 ** 63) return code + TO_INT64 + wrap;
    const [first, x] = this.kept(code, F64);
    const isSmall = x + bytesOf(Op.F64Abs) + f64Const(2 ** 63) + bytesOf(Op.F64Lt);
    const multiple = x + f64Const(2 ** -32) + bytesOf(Op.F64Mul, Op.F64Trunc) + f64Const(2 ** 32) + bytesOf(Op.F64Mul);
    const reduced = x + multiple + bytesOf(Op.F64Sub) + TO_INT64;
    return (
      first + isSmall + bytesOf(Op.If, I64) + x + bytesOf(Op.I64TruncF64S, Op.Else) + reduced + bytesOf(Op.End) + wrap
    );
  }

  private nested(opcode: Op, label: object | undefined, write: () => Bytes): Bytes {
    this.labels.push(label);
    const code = bytesOf(opcode, None) + write() + bytesOf(Op.End);
    this.labels.pop();
    return code;
  }

  private jump(opcode: Op, label: object): Bytes {
    return bytesOf(opcode) + unsigned(this.labels.length - 1 - this.labels.lastIndexOf(label));
  }

  /** Leaves the block `label` if a test has this outcome. It evaluates no more of the test than it must. */
  private jumpIf(test: Node, outcome: boolean, label: object): Bytes {
    const [first, second] = test.operands;
    if (test.operator === 'not') return this.jumpIf(first, !outcome, label);
    if (test.operator !== 'and' && test.operator !== 'or')
      return this.as(test, I32) + (outcome ? '' : bytesOf(Op.I32Eqz)) + this.jump(Op.BrIf, label);
    if (outcome === (test.operator === 'or'))
      return this.jumpIf(first, outcome, label) + this.jumpIf(second, outcome, label);
    return this.nested(Op.Block, test, () => this.jumpIf(first, !outcome, test) + this.jumpIf(second, outcome, label));
  }

  private statements(statements: readonly Statement[]): Bytes {
    return statements.reduce((code, statement) => code + this.statement(statement), '');
  }

  private statement(statement: Statement): Bytes {
    this.unused = this.scratch.slice();
    switch (statement.kind) {
      case 'set': {
        const { node, variable } = statement;
        const local = this.locals.indexes.get(variable);
        const value = this.as(node, typeOfVariable(variable));
        return local === undefined ? this.module.write(variable, value) : value + localSet(localGet(local));
      }
      case 'do':
        return this.code(statement.node, None)[0];
      case 'break':
        return this.jump(Op.Br, statement.target);
      case 'block':
        return this.nested(Op.Block, statement, () => this.statements(statement.body));
      case 'loop':
        return this.nested(Op.Block, statement, () =>
          this.nested(Op.Loop, undefined, () => this.statements(statement.body) + bytesOf(Op.Br, 0)),
        );
      default: {
        const { node, alternate, consequent } = statement;
        if (alternate.length === 0 && consequent[0].kind === 'break')
          return this.jumpIf(node, true, consequent[0].target);
        const guarded = (after: () => Bytes): Bytes =>
          this.nested(
            Op.Block,
            consequent,
            () => this.jumpIf(node, false, consequent) + this.statements(consequent) + after(),
          );
        if (alternate.length === 0) return guarded(() => '');
        return this.nested(
          Op.Block,
          statement,
          () => guarded(() => this.jump(Op.Br, statement)) + this.statements(alternate),
        );
      }
    }
  }
}

/**
 * A module that exports each item's global by its index, and four functions. `run` calls the first procedure. `save`
 * fills the globals when that has thrown or called out, and `load` takes them up again. `prepare` has the engine
 * compile the functions of the tables.
 */
export function emit(
  procedures: readonly Procedure[],
  items: readonly Transferred[],
  imports: readonly Import[],
  memory: Memory,
): WasmModule {
  const layout = new TableLayout(procedures, memory.copyOutBuffer?.spare ?? { first: 0, end: 0 });
  const writer = new ModuleWriter(procedures[0], layout, imports);
  const names = new Map(items.map(({ variable }, index) => [writer.global(variable), `${index}`]));
  const moved = items.filter(({ variable }) => layout.slots.has(variable));
  const load = moved.map(({ variable }) => writer.write(variable, globalGet(writer.global(variable)))).join('');
  const save = moved
    .map(({ isOutput, variable }) => (isOutput ? writer.read(variable) + globalSet(writer.global(variable)) : ''))
    .join('');
  const bodies = {
    run: layout.constants + load + writer.call(procedures[0]) + save,
    load: layout.constants + load,
    save,
    prepare: writer.callEachTable(),
  };
  return {
    functions: [
      ...writer.functions,
      ...Object.entries(bodies).map(([name, body]) => ({ name, body, parameters: [], locals: [] })),
    ],
    globals: [...writer.globals].map(([variable, index]) => ({
      type: typeOfVariable(variable),
      name: names.get(index),
    })),
    importedFunctions: [...IMPORTS, ...imports.map((each, index) => ({ ...each, name: `${index}` }))],
    isShared: memory.isShared,
  };
}
