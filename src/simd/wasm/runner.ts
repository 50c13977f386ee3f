import type { Memory } from '../../kernels/memory.js';
import {
  type Bytes,
  bytesOf,
  i32Const,
  instantiate,
  localGet,
  Op,
  type WasmFunction,
  WasmType,
} from '../../wasm/binary.js';
import type { Routine, RoutineRunner } from '../graph.js';
import type { ProgramExports } from '../links.js';
import { LoopPlanner } from './loop.js';

function setFunction(count: number): WasmFunction {
  const piece = (parameter: number, shift: number): Bytes =>
    localGet(parameter) + bytesOf(Op.I64ExtendI32U, Op.I64Const, shift, Op.I64Shl);
  const double = piece(1, 40) + piece(2, 16) + piece(3, 0) + bytesOf(Op.I64Or, Op.I64Or, Op.F64ReinterpretI64);
  const setOne = (_: unknown, index: number): Bytes =>
    localGet(0) +
    i32Const(index) +
    bytesOf(Op.I32Eq, Op.If, WasmType.None) +
    double +
    bytesOf(Op.GlobalSet, index, Op.End);
  const body = Array.from({ length: count }, setOne).join('');
  return { name: 'set', parameters: Array(4).fill(WasmType.I32), locals: [], body };
}

export class WasmRunner implements RoutineRunner {
  private readonly loop: ProgramExports['run'];
  private readonly set: ProgramExports['set'];
  /** The bits of the arguments, and of those that the module has. */
  private readonly words: Int32Array;
  private readonly sent: Int32Array;

  constructor(
    readonly instantiate: () => ProgramExports,
    values: Float64Array,
  ) {
    const { run, set } = instantiate();
    this.loop = run;
    this.set = set;
    this.words = new Int32Array(values.buffer);
    this.sent = this.words.slice();
    // An engine compiles a function at its first call.
    set(0, 0, 0, 0);
    run(0, 0, 0);
  }

  run(first: number, count: number, firstIndex: number): void {
    const { sent, words } = this;
    for (let at = 0; at < words.length; at += 2) {
      const low = words[at];
      const high = words[at + 1];
      if (low === sent[at] && high === sent[at + 1]) continue;
      sent[at] = low;
      sent[at + 1] = high;
      this.set(at >> 1, high >>> 8, ((high & 0xff) << 16) | (low >>> 16), low & 0xffff);
    }
    this.loop(first, count, firstIndex);
  }
}

/** The routine as SIMD code, or undefined where the memory is not WebAssembly's or the host refuses the module. */
export function compileRoutine(routine: Routine, memory: Memory, values: Float64Array): WasmRunner | undefined {
  if (memory.wasm === null) return undefined;
  const functions = [new LoopPlanner(routine).write(), setFunction(values.length)];
  const module = { functions, globals: Array(values.length).fill({ type: WasmType.F64 }), isShared: memory.isShared };
  try {
    return new WasmRunner(() => instantiate(module, { memory: memory.wasmMemory }), values);
  } catch {
    // Old versions of Chrome compile no more than 4 KB at once on the main thread.
    return undefined;
  }
}
