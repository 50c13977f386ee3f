import {
  type Bytes,
  bytesOf,
  i32Const,
  localGet,
  localSet,
  Op,
  Simd,
  simd,
  type WasmFunction,
  WasmType,
} from '../../wasm/binary.js';
import type { ElementField, Routine, Step } from '../graph.js';
import { FieldAccess } from './access.js';
import { Emitter, type Lanes } from './emitter.js';
import { canonicalise, emitStep, opcodeOf } from './instructions.js';

const [FIRST, COUNT, INDEX] = [0, 1, 2].map(localGet);
const PARAMETERS = 3;

/** A program of columns with this few steps waits for memory, and so takes a whole cache line of each column a turn. */
const MAX_WIDE_STEPS = 24;
const WIDE_COUNT = 16;

/** Writes `run(first, count, firstIndex)`. */
export class LoopPlanner {
  private readonly emitter: Emitter;
  private readonly loaded = new Map<number, ElementField[]>();
  private readonly fields: readonly ElementField[];
  private readonly varying: readonly Step[];
  private readonly uniform = new Map<Step, Lanes>();
  /** For each stride, a local that holds how far the loop has come. */
  private readonly positions: ReadonlyMap<number, Bytes>;

  constructor(private readonly routine: Routine) {
    this.varying = routine.steps.filter(({ isUniform }) => !isUniform);
    const loads = this.varying.flatMap(({ field }) => field ?? []);
    for (const field of loads) this.loaded.set(field.address, [...(this.loaded.get(field.address) ?? []), field]);
    this.fields = [...loads, ...routine.stores.map(({ field }) => field)];
    const strides = [...new Set(this.fields.map(({ stride }) => stride))];
    this.positions = new Map(strides.map((stride, index) => [stride, localGet(PARAMETERS + index)]));
    this.emitter = new Emitter(PARAMETERS + strides.length);
  }

  write(): WasmFunction {
    const { emitter, positions, routine, uniform } = this;
    for (const [stride, local] of positions) {
      emitter.code += FIRST + i32Const(routine.takesOffsets ? 1 : stride) + bytesOf(Op.I32Mul) + localSet(local);
    }
    for (const step of routine.steps) if (step.isUniform) uniform.set(step, emitStep(emitter, step, uniform));
    const isShort = this.varying.length + routine.stores.length <= MAX_WIDE_STEPS;
    if (isShort && this.fields.every(({ size, stride }) => size === stride)) this.loop(WIDE_COUNT);
    this.loop(4);
    this.loop(1);
    return {
      name: 'run',
      parameters: Array(PARAMETERS).fill(WasmType.I32),
      locals: [...Array(positions.size).fill(WasmType.I32), ...Array(emitter.vectors).fill(WasmType.V128)],
      body: emitter.code,
    };
  }

  /** A loop that takes `count` elements a turn, as long as there are that many. */
  private loop(count: number): void {
    const { emitter } = this;
    const advance = (local: Bytes, amount: number): Bytes =>
      local + i32Const(amount) + bytesOf(Op.I32Add) + localSet(local);
    emitter.code += bytesOf(Op.Block, WasmType.None, Op.Loop, WasmType.None);
    emitter.code += COUNT + i32Const(count) + bytesOf(Op.I32LtS, Op.BrIf, 1);
    emitter.scope(() => this.turn(count));
    for (const [stride, local] of this.positions) emitter.code += advance(local, count * stride);
    emitter.code += advance(INDEX, count) + advance(COUNT, -count) + bytesOf(Op.Br, 0, Op.End, Op.End);
  }

  private turn(count: number): void {
    const { emitter, loaded, positions } = this;
    const { stores } = this.routine;
    const groups = Array.from({ length: Math.ceil(count / 4) }, (_, group) => {
      const access = new FieldAccess(emitter, 4 * group, Math.min(count, 4), positions, loaded);
      const values = this.compute(access, 4 * group);
      const results = stores.map(({ field, step }) => ({ field, type: step.type, lanes: values.get(step) as Lanes }));
      // An f32 and an integer that were loaded from the same bytes share a local, which `canonicalise` overwrites.
      const floats = new Set(results.flatMap(({ lanes, type }) => (type === 'f32' ? lanes : [])));
      for (const result of results) {
        if (result.type !== 'f32' && floats.has(result.lanes[0])) result.lanes = [emitter.define(result.lanes[0])];
      }
      return { access, results };
    });
    for (const type of ['f32', 'f64'] as const) {
      canonicalise(
        emitter,
        type,
        groups.flatMap(({ results }) => results.flatMap((each) => (each.type === type ? each.lanes : []))),
      );
    }
    if (groups.length === 1) groups[0].access.store(groups[0].results);
    else for (const index of stores.keys()) for (const { access, results } of groups) access.store([results[index]]);
  }

  private compute(access: FieldAccess, firstLane: number): Map<Step, Lanes> {
    const { emitter } = this;
    const values = new Map(this.uniform);
    const indices = (): Bytes =>
      simd(Simd.I32Splat, INDEX) + emitter.constant(Int32Array.of(0, 1, 2, 3).map((lane) => firstLane + lane));
    for (const step of this.varying) {
      if (step.field !== undefined) values.set(step, access.load(step.field));
      else if (step.primitive === 'index') values.set(step, [emitter.apply(opcodeOf('add', 'i32'), indices())]);
      else values.set(step, emitStep(emitter, step, values));
    }
    return values;
  }
}
