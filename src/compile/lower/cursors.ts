// A cursor's position is a live number, and each of its fields a load or a store.
import { indexCheck, NOWHERE } from '../../arena/views/cursors/common.js';
import { type Field, isComposite } from '../../arena/views/cursors/layout.js';
import { type Outermost, origins } from '../../arena/views/cursors/origins.js';
import { FloatCell } from '../../engine/floats.js';
import { codecOf } from '../../kernels/numbers.js';
import { ArrayType } from '../../types/array.js';
import { BoolType } from '../../types/scalars.js';
import type { StructType } from '../../types/struct.js';
import type { Type } from '../../types/type.js';
import type { Node, Statement } from '../ir/ir.js';
import { allOf, apply, applyWith, constant, get, scaled } from '../ir/nodes.js';
import { rangeOf } from '../ir/ranges.js';
import { refuse } from '../refusals.js';
import type { Live } from '../setup/setup.js';
import type { Accessor } from '../syntax.js';
import { indexIn, requireOwn } from './arena-bounds.js';
import { toBoolean, toNumber } from './arithmetic.js';
import { each } from './choices.js';
import type { Context } from './context.js';
import { check } from './host.js';
import { canStore, prepare, readValue, requireNumeric, storeNumber } from './stored-values.js';
import { type Builtin, builtin, type CursorValue, fromJavaScript, number, UNDEFINED, type Value } from './values.js';

interface Seekable {
  seek(p: unknown): void;
}

export interface CursorRoot extends Outermost {
  readonly cursor: Seekable;
  /** The position, or -1 before the first `seek`. */
  readonly live: Live;
  readonly mover: Accessor;
  /** Where it was last seen to have a position. */
  placedIn?: Statement[];
}

function rootOf(context: Context, cursor: Seekable, origin: Outermost): CursorRoot {
  const { arena, layout, position, range } = origin;
  const name = `the cursor ${context.setup.nameOf(cursor)}`;
  requireOwn(context, arena, name);
  const mover: Accessor = [position, (_, p) => cursor.seek(p)];
  const { identity } = range;
  if (identity !== undefined) context.setup.checks.set(identity, () => identity.live('compiled function'));
  const live = context.setup.live({ name, reader: mover }, rangeOf(-1, layout.rows?.count ?? arena._end, 1));
  return { ...origin, cursor, live, mover };
}

function fieldsOf({ root, scale, offset, type }: CursorValue): readonly Field[] {
  return type === undefined
    ? root.layout.fields
    : (type as StructType).members.map((member) => ({ ...member, scale, offset: offset + member.offset }));
}

function fieldOf(cursor: CursorValue, name: unknown): Field | undefined {
  return cursor.type instanceof ArrayType ? undefined : fieldsOf(cursor).find((field) => field.name === name);
}

const nested = (cursor: CursorValue, { offset, scale, type }: Omit<Field, 'name'>): CursorValue => ({
  ...cursor,
  offset,
  scale,
  type: type.natural,
});

/** Undefined for anything but a cursor. */
export function cursorOf(context: Context, value: unknown): CursorValue | undefined {
  const origin = origins.get(value as object);
  if (origin === undefined) return undefined;
  return context.once(value, (): CursorValue => {
    if (!('holder' in origin))
      return {
        kind: 'cursor',
        root: rootOf(context, value as Seekable, origin),
        type: undefined,
        scale: 1,
        offset: 0,
        node: constant(0),
      };
    const holder = cursorOf(context, origin.holder) as CursorValue;
    if (!(holder.type instanceof ArrayType)) return nested(holder, fieldOf(holder, origin.key) as Field);
    const { element } = holder.type;
    return nested(holder, { ...holder, type: element, offset: holder.offset + Number(origin.key) * element.stride });
  });
}

function addressOf(context: Context, { node, root }: CursorValue, scale: number): Node {
  const { builder } = context;
  const position = get(root.live.variable);
  if (!builder.isOpen(root.placedIn)) check(context, apply('atMost', 0, position), [], () => +NOWHERE);
  root.placedIn = builder.isOpen(root.placedIn) ? root.placedIn : builder.list;
  return scaled(node, position, scale);
}

/** A cursor converts what it is given, as a typed array does. */
function write(
  context: Context,
  cursor: CursorValue,
  { offset, scale, type }: Omit<Field, 'name'>,
  value: Value,
): void {
  requireNumeric(type);
  const codec = codecOf(type.kind);
  const converted = type instanceof BoolType ? toBoolean(context, value) : toNumber(context, value);
  const node = codec === undefined ? converted : context.builder.keep(converted);
  check(context, canStore(type.kind, node), [number(node)], (wrong: number) =>
    codec?.store(new DataView(new ArrayBuffer(8)), 0, Object.assign(new FloatCell(), { value: wrong })),
  );
  storeNumber(context, type.kind, addressOf(context, cursor, scale), offset, node);
}

function method(call: (context: Context, cursor: CursorValue, values: readonly Value[]) => Value): Builtin {
  return builtin((context, values, self) =>
    each(context, self, (cursor) => {
      if (cursor.kind !== 'cursor')
        refuse("a cursor's method is called without its cursor", 'call it as cursor.method(…)');
      return call(context, cursor, values);
    }),
  );
}

const SEEK = /* @__PURE__ */ method((context, { root, type }, [p = UNDEFINED]) => {
  if (type !== undefined)
    refuse('a nested cursor follows the one that holds it', 'seek that one, or make a cursor of its own');
  const { arena, cursor, layout, live, range } = root;
  // In debug mode `most` leaves no room, so that every seek takes the slow path.
  const most = layout.rows ? range.most : range.most + arena._end - arena._fastEnd;
  const [position, isInside] = indexIn(context, p, most - range.least + 1, range.least);
  check(context, allOf(isInside, applyWith('isAligned', layout.step, position)), [p], (wrong) => cursor.seek(wrong));
  context.builder.set(live.variable, position);
  live.writer = root.mover;
  if (!context.builder.isOpen(root.placedIn)) root.placedIn = context.builder.list;
  return UNDEFINED;
});

function elementOf(
  context: Context,
  cursor: CursorValue,
  value: Value = UNDEFINED,
): CursorValue & { readonly type: Type } {
  const type = cursor.type as ArrayType;
  const [index, isValid] = indexIn(context, value, type.length);
  check(context, isValid, [value], indexCheck(type));
  const place = scaled(cursor.node, index, type.element.stride);
  const [node, offset] = place.operator === 'constant' ? [constant(0), place.value] : [place, 0];
  return { ...cursor, type: type.element.natural, node, offset: cursor.offset + offset };
}

const ARRAY_METHODS: Readonly<Record<string, Builtin>> = {
  at: /* @__PURE__ */ method((context, cursor, [index]) => elementOf(context, cursor, index)),
  get: /* @__PURE__ */ method((context, cursor, [index]) => {
    const element = elementOf(context, cursor, index);
    return readValue(context, element.type, addressOf(context, element, element.scale), element.offset);
  }),
  set: /* @__PURE__ */ method((context, cursor, [index, value = UNDEFINED]) => {
    const element = elementOf(context, cursor, index);
    if (!isComposite(element.type)) write(context, element, element, value);
    else {
      const at = addressOf(context, element, element.scale);
      const prepared = prepare(context, element.type, value);
      check(context, prepared.fits, [value], (wrong) => element.type.encode(`access to ${cursor.type?.name}`, wrong));
      prepared.write(at, element.offset);
    }
    return UNDEFINED;
  }),
};

function refuseKey(cursor: CursorValue, key: unknown): never {
  if (cursor.type instanceof ArrayType)
    refuse("an array's cursor is not an array", 'use get(index) and set(index, value)');
  refuse(
    typeof key === 'string'
      ? `the cursor has no field ${key} that can be used so`
      : "a cursor's field is chosen as the program runs",
    'name a field of its struct',
  );
}

export function readCursor(context: Context, cursor: CursorValue, key: unknown): Value {
  const { type } = cursor;
  if (type instanceof ArrayType) {
    if (key === 'length') return fromJavaScript(type.length);
    if (key === 'get' || key === 'set' || (key === 'at' && isComposite(type.element))) return ARRAY_METHODS[key];
  } else if (key === 'seek') return SEEK;
  const field = fieldOf(cursor, key) ?? refuseKey(cursor, key);
  if (isComposite(field.type)) return nested(cursor, field);
  return readValue(context, field.type, addressOf(context, cursor, field.scale), field.offset);
}

export function writeCursor(context: Context, cursor: CursorValue, key: unknown, value: Value): void {
  const field = fieldOf(cursor, key);
  write(context, cursor, field === undefined || isComposite(field.type) ? refuseKey(cursor, key) : field, value);
}
