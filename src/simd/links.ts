// What `compile` needs of a program and of its `args`, without the rest of this folder.
import type { ValueName } from './graph.js';
import type { ProgramSource } from './source.js';

/** The functions of a program's module. */
export interface ProgramExports {
  run(first: number, count: number, firstIndex: number): void;
  /** An engine may box a float on its way to WebAssembly, so an argument comes as three small integers. */
  set(argument: number, high: number, middle: number, low: number): void;
}

export interface ArgumentsLink {
  readonly values: Float64Array;
  /** By name, in the order of the values. */
  readonly types: ReadonlyMap<string, ValueName>;
}

export interface ProgramLink {
  readonly values: Float64Array;
  readonly source: ProgramSource;
  /** A new instance, whose arguments nothing else sets. Undefined for a program that is interpreted. */
  readonly instantiate: (() => ProgramExports) | undefined;
}

export const links: WeakMap<object, ArgumentsLink | ProgramLink> = /* @__PURE__ */ new WeakMap();
