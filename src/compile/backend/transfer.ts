// Moves numbers between JavaScript and a program's globals. An engine may box a float that is passed to WebAssembly or
// returned from it, so they go through memory. That cannot be the arena's, and a module has only one. So a second,
// small module reads them from a memory of the library's own into the globals, calls the program, and writes them back.
import { type Bytes, bytesOf, call, globalGet, globalSet, instantiate, Misc, Op, WasmType } from '../../wasm/binary.js';
import type { Variable } from '../ir/ir.js';
import { loadSlot, storeSlot, typeOfVariable } from './tables.js';

export interface Transferred {
  readonly variable: Variable;
  readonly isInput: boolean;
  readonly isOutput: boolean;
}

export interface Transfer {
  /** Item `i` is the number of the global `i`. It is one array for the thread, so read it at once. */
  readonly numbers: Float64Array;
  /** Reads the inputs, runs the program and writes the outputs. */
  run(): void;
  /** Writes the outputs, when `run` has thrown or called out. */
  save(): void;
  /** Reads the inputs again, after a call out. */
  load(): void;
}

/** Each memory reserves gigabytes of address space, so all programs share this. */
let shared: { readonly memory: WebAssembly.Memory; readonly numbers: Float64Array } | undefined;

function sharedMemory(): NonNullable<typeof shared> {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 1 });
  return { memory, numbers: new Float64Array(memory.buffer) };
}

/** `program` exports `run`, `save`, `load`, and each global by its index in `items`. */
export function transferFor(program: object, items: readonly Transferred[]): Transfer {
  const { memory, numbers } = (shared ??= sharedMemory());
  const types = items.map(({ variable }) => typeOfVariable(variable));
  const load = ({ isInput }: Transferred, index: number): Bytes => {
    const narrow = types[index] === WasmType.I32 ? bytesOf(Op.Misc, Misc.I64TruncSatF64S, Op.I32WrapI64) : '';
    return isInput ? loadSlot(WasmType.F64, 8 * index) + narrow + globalSet(index) : '';
  };
  const store = ({ isOutput }: Transferred, index: number): Bytes => {
    const widen = types[index] === WasmType.I32 ? bytesOf(Op.F64ConvertI32S) : '';
    return isOutput ? storeSlot(WasmType.F64, 8 * index, globalGet(index) + widen) : '';
  };
  const [inputs, outputs] = [load, store].map((move) => items.map(move).join(''));
  const bodies = { run: inputs + call(0) + outputs, save: call(1) + outputs, load: inputs + call(2) };
  const exports = instantiate<Transfer>(
    {
      isShared: false,
      importedFunctions: Object.keys(bodies).map((name) => ({ name, parameters: [] })),
      importedGlobals: types.map((type, index) => ({ type, name: `${index}` })),
      functions: Object.entries(bodies).map(([name, body]) => ({ name, body, parameters: [], locals: [] })),
      globals: [],
    },
    { ...program, memory },
  );
  return { numbers, run: exports.run, save: exports.save, load: exports.load };
}
