// Calls from compiled code straight into other WebAssembly: the SIMD kernels, and the programs of `vectorize`.
import type { WasmKernels } from '../../kernels/wasm.js';
import { WasmType } from '../../wasm/binary.js';
import type { Node } from '../ir/ir.js';
import { applyWith, type Operand } from '../ir/nodes.js';
import type { Context } from '../lower/context.js';
import { type Builtin, builtin, number, UNDEFINED } from '../lower/values.js';
import { asInteger } from './bytes.js';

/** `key` tells one function from another. */
function importedCall(
  context: Context,
  key: string,
  run: unknown,
  operands: readonly Operand[],
  result?: WasmType,
): Node {
  const parameters = operands.map(() => WasmType.I32);
  const index = context.once(`import ${key}`, () => context.imports.push({ run, parameters, result }) - 1);
  return applyWith('imported', index, ...operands);
}

/** For a function that returns nothing. */
export function callImport(context: Context, key: string, run: unknown, operands: readonly Operand[]): void {
  context.builder.do(importedCall(context, key, run, operands));
}

export const kernelOf = ({ arena }: Context, name: string): unknown => arena._memory.wasm?.[name as keyof WasmKernels];

export function kernelFor(name: string): Builtin {
  return builtin((context, values) => {
    const operands = values.map((value) => asInteger(context, value));
    if (/^find|^resultBits|^mismatch/.test(name))
      return number(context.builder.keep(importedCall(context, name, kernelOf(context, name), operands, WasmType.I32)));
    callImport(context, name, kernelOf(context, name), operands);
    return UNDEFINED;
  });
}
