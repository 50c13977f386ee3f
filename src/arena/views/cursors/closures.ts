// Cursors that need no code generation: for a content security policy that refuses it, and for debug mode.

import { Kind, type NumberArray } from '../../../kernels/numbers.js';
import { type ArrayType, isArray } from '../../../types/array.js';
import { BoolType } from '../../../types/scalars.js';
import type { Bounds } from '../../bounds.js';
import { boundMethods } from '../number-accessors.js';
import {
  type Access,
  ClassCache,
  type Construct,
  canDetach,
  checkedAccess,
  cursorClass,
  FOLLOWING,
  indexCheck,
  NOWHERE,
  operationOn,
  throwDetached,
} from './common.js';
import {
  type Composite,
  type Field,
  isComposite,
  isShort,
  type Layout,
  layoutOf,
  type Range,
  typedArrayAt,
  typedKindOf,
} from './layout.js';
import { adopt, type Tracked } from './origins.js';
import { AnchoredPosition, MovingPosition, type Position } from './positions.js';

/** The position is stored on `seek`, the one name that no field has. A symbol would be far slower on Node 20. */
interface StructCursor {
  readonly seek: { readonly position: MovingPosition };
}

interface ArrayCursor {
  readonly position: Position;
  readonly elements: object[];
}

/** By the size of the number. With one source for all, the engine would see too many kinds of array to inline any. */
const TYPED: Readonly<Record<number, (array: NumberArray) => PropertyDescriptor & ThisType<StructCursor>>> = {
  1: (array) => ({
    get() {
      return array[this.seek.position.at];
    },
    set(value) {
      array[this.seek.position.at] = value;
    },
  }),
  2: (array) => ({
    get() {
      return array[this.seek.position.index2];
    },
    set(value) {
      array[this.seek.position.index2] = value;
    },
  }),
  4: (array) => ({
    get() {
      return array[this.seek.position.index4];
    },
    set(value) {
      array[this.seek.position.index4] = value;
    },
  }),
  8: (array) => ({
    get() {
      return array[this.seek.position.index8];
    },
    set(value) {
      array[this.seek.position.index8] = value;
    },
  }),
};

function numberAccess({ _memory: { bytes, data } }: Bounds, kind: Kind): Access {
  const little = kind < Kind.BigEndian;
  const { get, set } = boundMethods(data, kind);
  return {
    read: (at) => (bytes[0] === undefined ? throwDetached() : get(at, little)),
    write: (at, value) => (bytes[0] === undefined ? throwDetached() : set(at, value as number, little)),
  };
}

function accessTo(bounds: Bounds, layout: Layout, { name, type }: Field): Access {
  if (bounds._tracker === null && type.kind !== Kind.None) return numberAccess(bounds, type.kind);
  if (bounds._tracker === null && type instanceof BoolType) {
    const { read, write } = numberAccess(bounds, Kind.U8);
    return { read: (at) => read(at) !== 0, write: (at, value) => write(at, value ? 1 : 0) };
  }
  return checkedAccess(bounds, operationOn(layout, name), type);
}

function fieldAccessors(
  bounds: Bounds,
  layout: Layout,
  field: Field,
  isAnchored: boolean,
): PropertyDescriptor & ThisType<StructCursor> {
  const { _memory: memory, _tracker: tracker } = bounds;
  const { offset, scale, type } = field;
  const needsNoCheck = tracker === null && !canDetach(memory) && !isAnchored && type.kind !== Kind.None;
  if (needsNoCheck && typedKindOf(layout, field) === type.kind)
    return TYPED[type.size](typedArrayAt(memory, layout, field));
  const { read, write } = accessTo(bounds, layout, field);
  return {
    get() {
      return read(this.seek.position.at * scale + offset);
    },
    set(value) {
      write(this.seek.position.at * scale + offset, value);
    },
  };
}

function arrayMethods(bounds: Bounds, layout: Layout): object & ThisType<ArrayCursor> {
  const [field] = layout.fields;
  const { stride } = field.type;
  const check = indexCheck(layout.type as ArrayType);
  const { read, write } = accessTo(bounds, layout, field);
  const element = isComposite(field.type) ? layoutOf(field.type, layout.align, 0) : undefined;
  return {
    get(index: number) {
      check(index);
      return read(this.position.at + index * stride);
    },
    set(index: number, value: unknown) {
      check(index);
      write(this.position.at + index * stride, value);
    },
    ...(element && {
      at(this: ArrayCursor, index: number) {
        check(index);
        this.elements[index] ??= adopt(
          this,
          index,
          create(bounds, element, new AnchoredPosition(this.position, index * stride)),
        );
        return this.elements[index];
      },
    }),
  };
}

function createClass(bounds: Bounds, layout: Layout, isAnchored: boolean): Construct {
  const { fields, type } = layout;
  const prototype = {};
  const blank = (): object => Object.create(prototype);
  if (isArray(type)) {
    return cursorClass(
      type,
      Object.entries(arrayMethods(bounds, layout)).map(([name, value]) => [name, { value }]),
      blank,
    );
  }
  const accessors = fields
    .filter((field) => !isComposite(field.type))
    .map((field) => [field.name, fieldAccessors(bounds, layout, field, isAnchored)] as const);
  return cursorClass(type, accessors, blank);
}

const classes = /* @__PURE__ */ new ClassCache<Construct>();

function create(
  bounds: Bounds,
  layout: Layout,
  position: Position,
  seek = (p: number): void => FOLLOWING.check(p),
): object {
  const { align, fields, type } = layout;
  const isAnchored = position instanceof AnchoredPosition;
  const construct = classes.get(bounds._memory, layout, isAnchored, () => createClass(bounds, layout, isAnchored));
  const nested = (field: Field): object =>
    create(bounds, layoutOf(field.type as Composite, align, field.offset), position.within(field.offset, field.scale));
  if (isArray(type)) {
    const length = isComposite(type.element) && isShort(type) ? type.length : 0;
    const elements = Array.from({ length }, (_, index) =>
      nested({ ...fields[0], offset: index * type.element.stride }),
    );
    const cursor = construct(Object.entries({ position, elements }), []);
    for (const [index, element] of elements.entries()) adopt(cursor, index, element);
    return cursor;
  }
  return construct(
    [['seek', Object.assign(seek, { position })]],
    fields.filter((field) => isComposite(field.type)).map((field) => [field.name, nested(field)]),
  );
}

export function closureCursor(bounds: Bounds, layout: Layout, { check, identity, least, most }: Range): Tracked {
  const { rows, step } = layout;
  const { bytes } = bounds._memory;
  const position = new MovingPosition([], 0, 1, rows !== undefined);
  const { followers } = position;
  const cursor = create(bounds, layout, position, (p) => {
    const isLive = bytes[0] !== undefined && rows?.words[0] === identity?.tag;
    if (!(typeof p === 'number' && p === (p & -step) && p >= least && p <= most && isLive)) check(p);
    position.move(p);
    for (let index = 0; index < followers.length; index++) followers[index].move(p);
  });
  return { cursor, position: () => (position.at === NOWHERE ? -1 : position.at) };
}
