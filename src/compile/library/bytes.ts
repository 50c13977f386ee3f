// The library's DataViews. One lies over the arena, and the library has checked each address for it. The others hold a
// value on its way into the arena, a sentinel, or a double that is taken apart. Those become variables and constants.
import { dataViewMethod, isFloatKind, Kind, loadNumber, sizeOfKind } from '../../kernels/numbers.js';
import { globalVariable, type Node } from '../ir/ir.js';
import { apply, constant, get, isConstant, narrowed } from '../ir/nodes.js';
import { INT32 } from '../ir/ranges.js';
import { toBoolean, toNumber } from '../lower/arithmetic.js';
import { each } from '../lower/choices.js';
import type { Context } from '../lower/context.js';
import { type Address, load, type OutsideBytes, store } from '../lower/stored-values.js';
import { type Builtin, builtin, knownOf, number, type Single, UNDEFINED, type Value } from '../lower/values.js';
import { refuse } from '../refusals.js';
import { ownershipOf } from './objects.js';

interface Part {
  readonly kind: Kind;
  readonly offset: number;
  readonly node: Node;
}

function refuseAccess(): never {
  refuse('a value of this type is compared only in JavaScript', 'compare its fields in a callback');
}

/** Where each byte of an integer lies, from the lowest on. */
const bytesOfKind = (kind: Kind, offset: number): number[] =>
  Array.from(
    { length: sizeOfKind(kind) },
    (_, rank) => offset + (kind < Kind.BigEndian ? rank : sizeOfKind(kind) - 1 - rank),
  );

/** A value that has been checked, as the numbers that storing it will write. */
export class Encoded implements OutsideBytes {
  parts: Part[] = [];

  constructor(private readonly context: Context) {}

  load(kind: Kind, offset: number): Node {
    const whole = this.parts.find((part) => part.offset === offset && part.kind === kind)?.node;
    if (isFloatKind(kind))
      return whole === undefined ? refuseAccess() : sizeOfKind(kind) === 4 ? apply('fround', whole) : whole;
    const bytes = (): Node[] =>
      bytesOfKind(kind, offset).map((at, rank) => apply('shiftLeft', this.byteAt(at), 8 * rank));
    return narrowed(whole ?? bytes().reduce((all, byte) => apply('bitOr', all, byte)), kind);
  }

  store(kind: Kind, offset: number, node: Node): void {
    const others = this.parts.filter((part) => part.offset < offset || part.offset >= offset + sizeOfKind(kind));
    this.parts = [...others, { kind, offset, node: this.context.builder.keep(node) }];
  }

  private byteAt(at: number): Node {
    const part = this.parts.find(({ kind, offset }) => bytesOfKind(kind, offset).includes(at));
    if (part === undefined) return constant(0);
    if (isFloatKind(part.kind)) refuseAccess();
    return apply('bitAnd', apply('shiftRight', part.node, 8 * bytesOfKind(part.kind, part.offset).indexOf(at)), 0xff);
  }
}

const constantBytes = (data: DataView): OutsideBytes => ({
  load: (kind, offset) => constant(loadNumber(data, offset, kind).value),
  store: refuseAccess,
});

/** Eight bytes, which are used as one double and as two words. */
function scratchBytes({ builder }: Context): OutsideBytes {
  const words = [globalVariable(INT32), globalVariable(INT32)];
  return {
    load: (kind, offset) =>
      kind === Kind.F64 ? apply('fromWords', get(words[1]), get(words[0])) : get(words[offset / 4]),
    store(kind, offset, node) {
      if (kind !== Kind.F64) return builder.set(words[offset / 4], apply('bitOr', node, 0));
      const double = builder.keep(node);
      builder.set(words[0], apply('lowWord', double));
      builder.set(words[1], apply('highWord', double));
    },
  };
}

/** A number that the library has found to be an integer of 32 bits. */
export const asInteger = (context: Context, value: Value): Node =>
  context.builder.keep(apply('toIndex', toNumber(context, value)));

export function addressIn(context: Context, data: Single, at: Value): readonly [Address, offset: number] {
  const known = knownOf(data);
  const place = asInteger(context, at);
  if (known === context.arena._memory.data) return [place, 0];
  if (!isConstant(place)) refuseAccess();
  if (known instanceof Encoded) return [known, place.value];
  const ownership = ownershipOf(context, known);
  if (ownership === 'field') refuse('it reaches another arena', 'keep all that one function uses in one arena');
  return [
    ownership === 'table' ? constantBytes(known as DataView) : context.once(known, () => scratchBytes(context)),
    place.value,
  ];
}

/** `getInt32`, `setFloat64` and their kin. */
export function dataViewMethodFor(name: string): Builtin {
  let plain = Kind.I8;
  while (dataViewMethod(plain) !== name.slice(3) && plain <= Kind.F64) plain++;
  if (plain > Kind.F64) refuse('bigints do not compile', 'make the type asNumber(u64) or asNumber(i64)');
  return builtin((context, [at, ...values], self) =>
    each(context, self, (data) => {
      const [value, little = UNDEFINED] = name.startsWith('set') ? values : [undefined, ...values];
      const isLittle = toBoolean(context, little);
      if (!isConstant(isLittle)) refuseAccess();
      const kind = isLittle.value || plain <= Kind.U8 ? plain : plain + Kind.BigEndian;
      const address = addressIn(context, data, at);
      if (value === undefined) return number(load(kind, ...address));
      store(context, kind, ...address, toNumber(context, value));
      return UNDEFINED;
    }),
  );
}
