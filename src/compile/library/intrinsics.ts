// What compiled code does in place of some of the library's functions: those that exist for the sake of JavaScript's
// engines, and those for which WebAssembly has a better way.
import type { Allocator } from '../../arena/allocator.js';
import type { Identity } from '../../arena/container-base/identity.js';
import { ArenaView } from '../../arena/views/arena-view.js';
import type { Visits } from '../../containers/visits.js';
import { FloatCell } from '../../engine/floats.js';
import { Kind } from '../../kernels/numbers.js';
import { VECTOR_BYTES } from '../../kernels/wasm.js';
import { Type } from '../../types/type.js';
import type { Node } from '../ir/ir.js';
import { isShort } from '../ir/memory-access.js';
import { apply, applyWith, get, isConstant } from '../ir/nodes.js';
import { INT32 } from '../ir/ranges.js';
import { toNumber } from '../lower/arithmetic.js';
import { newObject } from '../lower/cells.js';
import { choose, each } from '../lower/choices.js';
import type { Context } from '../lower/context.js';
import { check, fail } from '../lower/host.js';
import { canStore, prepare, readNumber, readValue, store, storeNumber } from '../lower/stored-values.js';
import { addressOfElements } from '../lower/typed-arrays.js';
import { boolean, fromJavaScript, knownOf, number, type Single, UNDEFINED, type Value } from '../lower/values.js';
import { refuse } from '../refusals.js';
import { addressIn, asInteger, Encoded } from './bytes.js';
import { callImport, kernelOf } from './imports.js';
import { MAX_VISITS, tooManyVisits } from './live-state.js';
import type { REPLACED, SHORTENED } from './roles.js';

/** Undefined leaves the call to the function's source. */
type Intrinsic = (context: Context, values: readonly Value[], self: Value) => Value | undefined;

const newCell = (context: Context, value: Value): Value => newObject(context, FloatCell.prototype, [['value', value]]);
const contentOf = (context: Context, cell: Value): Node =>
  context.builder.keep(toNumber(context, context.member(cell, 'value')));
const isCell = (value: Single): boolean =>
  value.kind === 'object' ? value.prototype === FloatCell.prototype : knownOf(value) instanceof FloatCell;

const unpass = (context: Context, passed: Value): Value =>
  each(context, passed, (option) => (isCell(option) ? context.member(option, 'value') : option));

function viewOf(value: Value): ArenaView {
  const view = knownOf(value);
  return view instanceof ArenaView ? view : refuse('it is given no view', 'give it one from set-up');
}

function kindOf(context: Context, value: Value): Kind {
  const node = toNumber(context, value);
  return isConstant(node)
    ? node.value
    : refuse('its kind of number is chosen as the program runs', 'write a call for each');
}

const refuseValue = (context: Context, operation: Value, type: Type, value: Value): never =>
  fail(context, [operation, value], (name: string, wrong) => type.encode(name, wrong));

function encode(context: Context, operation: Value, type: Type, value: Value): Value {
  const prepared = prepare(context, type, value);
  context.builder.if(apply('not', prepared.fits), () => refuseValue(context, operation, type, value));
  const encoded = new Encoded(context);
  prepared.write(encoded, 0);
  return fromJavaScript(encoded);
}

/** The kernel is the faster for most sizes, but takes none below a vector's. */
function moveBytes(context: Context, kernel: 'copy' | 'fillBytes', target: Node, what: Node, size: Node): Value {
  const { builder } = context;
  builder.if(
    isConstant(size) ? apply('isTruthy', Number(isShort(size.value))) : apply('less', size, VECTOR_BYTES),
    () => builder.do(apply(kernel === 'copy' ? 'copyBytes' : kernel, target, what, size)),
    () =>
      callImport(
        context,
        kernel,
        kernelOf(context, kernel),
        kernel === 'copy' ? [target, what, size] : [target, size, what],
      ),
  );
  return UNDEFINED;
}

/** For two short runs of the arena's bytes, given as a DataView and an address each, and then their size. */
function moveShort(context: Context, operator: 'copyBytes' | 'swapBytes', values: readonly Value[]): Value | undefined {
  const [dataA, a, dataB, b, count] = values;
  const size = toNumber(context, count);
  const isOfArena = [dataA, dataB].every((data) => knownOf(data) === context.arena._memory.data);
  if (!isOfArena || !isConstant(size) || !isShort(size.value)) return undefined;
  context.builder.do(apply(operator, asInteger(context, a), asInteger(context, b), size));
  return UNDEFINED;
}

const TABLE = {
  'Allocator._contentsEnd': (context, _, self) =>
    each(context, self, (option) => {
      const arena = knownOf(option) as Allocator;
      const place = { name: context.setup.nameOf(arena), reader: [() => arena._contentsEnd()] as const };
      return number(
        get(context.once(`end ${context.numberOf(arena)}`, () => context.setup.live(place, INT32)).variable),
      );
    }),
  // Each call starts by checking the tags, so one that differs now has been overwritten since.
  'Identity.requireReadmitted': (context, [operation], self) =>
    fail(context, [self, operation], (identity: Identity, name: string) => {
      throw identity.stale(name);
    }),
  'Visits.level'(context, [depth], self) {
    const index = asInteger(context, depth);
    check(context, applyWith('within', 0, index, MAX_VISITS), [], () => {
      throw tooManyVisits();
    });
    const levels = Array.from({ length: MAX_VISITS }, (_, at) => fromJavaScript((knownOf(self) as Visits).level(at)));
    return choose(context, index, levels);
  },
  'LoopCopies.find': () => UNDEFINED,

  // A cell that is made within the call is a local, which keeps what is known of its number.
  pass: (context, [value, cell]) =>
    cell ? undefined : each(context, value, (option) => (option.kind === 'number' ? newCell(context, option) : option)),
  loadNumber: (context, [data, at, kind]) =>
    each(context, data, (option) =>
      newCell(context, number(readNumber(context, kindOf(context, kind), ...addressIn(context, option, at)))),
    ),
  storeNumber(context, [data, at, kind, cell]) {
    const node = contentOf(context, cell);
    storeNumber(context, kindOf(context, kind), ...addressIn(context, data as Single, at), node);
    return UNDEFINED;
  },
  canStore: (context, [kind, cell]) => boolean(canStore(kindOf(context, kind), contentOf(context, cell))),
  readValue(context, [view, p]) {
    const { fieldOffset, type } = viewOf(view);
    const value = readValue(context, type, asInteger(context, p), fieldOffset);
    return value.kind === 'number' ? newCell(context, value) : value;
  },
  encodeFor(context, [operation, , given, value]) {
    const type = knownOf(given);
    if (!(type instanceof Type)) refuse('it is given no view', 'give it one from set-up');
    // A number comes here only to be refused.
    return (type.kind === Kind.None ? encode : refuseValue)(context, operation, type, value);
  },
  encodeValue: (context, [operation, view, passed]) =>
    encode(context, operation, viewOf(view).type, unpass(context, passed)),
  unpass: (context, [passed]) => unpass(context, passed),

  copyForward(context, values) {
    const encoded = knownOf(values[2]);
    if (!(encoded instanceof Encoded)) return moveShort(context, 'copyBytes', values);
    const [target, first] = addressIn(context, values[0] as Single, values[1]);
    const [, source] = addressIn(context, values[2] as Single, values[3]);
    for (const { kind, node, offset } of encoded.parts) store(context, kind, target, first + offset - source, node);
    return UNDEFINED;
  },
  swapBytes: (context, values) => moveShort(context, 'swapBytes', values),
  copyBytes: (context, [, target, source, size]) =>
    moveBytes(context, 'copy', asInteger(context, target), asInteger(context, source), asInteger(context, size)),
  fillBytes: (context, [, first, size, byte]) =>
    moveBytes(context, 'fillBytes', asInteger(context, first), asInteger(context, byte), asInteger(context, size)),
  wordAt: (context, [bytes, at]) => number(readNumber(context, Kind.I32, addressOfElements(context, bytes, at, 4), 0)),
} satisfies Record<(typeof REPLACED | typeof SHORTENED)[number], Intrinsic>;

export const INTRINSICS: Readonly<Record<string, Intrinsic | undefined>> = TABLE;
